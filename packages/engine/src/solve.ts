import { type Matrix, withWorkspace } from '@nmer/kernels';
import type { ArrayName, Method, Outcome, Settings, Task } from '@nmer/schema';
import { publishedCount } from './basis/basis.ts';
import { exactExchangeOf, kohnShamOf } from './dft/kohn-sham.ts';
import { climbTwoGrids } from './dft/two-grids.ts';
import { gradientOf } from './gradient/gradient.ts';
import { startsOf } from './guess/guess.ts';
import { type Mp2Energy, mp2Energy } from './mp2/energy.ts';
import { type RelaxedMp2, relaxMp2 } from './mp2/relaxation.ts';
import { arraysOf } from './properties/arrays.ts';
import { fitOf } from './repulsion/fit.ts';
import type { Resources } from './resources.ts';
import { type Equations, equationsOf } from './scf/equations.ts';
import { climb } from './scf/ladder.ts';
import { type Orbitals, orbitalsOf, spinSquared } from './scf/orbitals.ts';
import type { Compliance } from './scf/preconditioner.ts';
import type { Spins } from './spins.ts';

const METHODS: readonly Method[] = [
  'RestrictedHF',
  'UnrestrictedHF',
  'RestrictedKSDFT',
  'RestrictedRIMP2',
  'UnrestrictedRIMP2',
];

/** One molecule's energies, and the arrays that the settings name. */
export function solve(settings: Settings, task: Task, resources: Resources): Outcome {
  if (!METHODS.includes(settings.method)) throw new RangeError(`This engine has no ${settings.method}.`);
  const unrestricted = settings.method.startsWith('Unrestricted');
  const { kohnSham } = settings;
  if ((settings.method === 'RestrictedKSDFT') !== (kohnSham !== undefined)) {
    throw new RangeError('A functional goes with RestrictedKSDFT, and with no other method.');
  }
  const mp2Share = kohnSham?.functional.mp2 || 1;
  return withWorkspace((): Outcome => {
    const exactExchange = kohnSham && exactExchangeOf(kohnSham);
    const hartreeFock = equationsOf(task.molecule, { ...settings, unrestricted, exactExchange }, resources);
    const dft = kohnSham && kohnShamOf(hartreeFock, kohnSham);
    const equations = dft?.equationsWith(dft.fine) ?? hartreeFock;
    const starts = startsOf(dft?.equationsWith(dft.coarse) ?? equations, settings.guess, task);
    const scf = dft ? climbTwoGrids(dft, starts, settings.scf) : climb(equations, starts, settings.scf);
    if (!scf.converged && !settings.scf.allowUnconverged)
      return { status: 'unconverged', history: scf.history };

    const orbitals = orbitalsOf(equations.hamiltonian, scf.orbitals);
    const { energy, relaxed } = correlate(settings, equations, orbitals, starts.compliances);
    const energies = {
      hf: scf.energy,
      mp2OppositeSpin: mp2Share * energy.oppositeSpin,
      mp2SameSpin: mp2Share * energy.sameSpin,
      ccsd: 0,
    };
    if (!Object.values(energies).every(Number.isFinite))
      throw new RangeError('The energy is not a finite number.');
    const gradient = (): Matrix => {
      const most = gradientOf(equations, orbitals, relaxed);
      return dft?.completeGradient(most, orbitals[0]) ?? most;
    };
    return {
      status: 'solved',
      energies,
      basisFunctions: publishedCount(equations.hamiltonian.basis),
      iterations: scf.history.length,
      rung: scf.rung,
      converged: scf.converged,
      ...(unrestricted && { spinSquared: spinSquared(equations.hamiltonian, orbitals) }),
      arrays: arraysOf(settings, { equations, start: starts.first, orbitals, relaxed, gradient }),
    };
  });
}

const NEED_RELAXED_DENSITY: readonly ArrayName[] = [
  'gradient',
  'external_charge_gradient',
  'relaxed_mp2_density_correction',
];

function correlate(
  settings: Settings,
  equations: Equations,
  orbitals: Spins<Orbitals>,
  monomers: readonly Compliance[] = [],
): { energy: Mp2Energy; relaxed?: RelaxedMp2 } {
  const { repulsion, hamiltonian, resources } = equations;
  const name = settings.correlationFittingBasis;
  if (!name || orbitals.every(({ occupied, virtual }) => occupied.columns === 0 || virtual.columns === 0)) {
    return { energy: { oppositeSpin: 0, sameSpin: 0 } };
  }
  const fit =
    'fit' in repulsion && name === settings.scfFittingBasis ? repulsion.fit : fitOf(hamiltonian, name);
  if (!settings.arrays.some((array) => NEED_RELAXED_DENSITY.includes(array))) {
    return { energy: mp2Energy(fit, orbitals, resources) };
  }
  if (orbitals.length > 1 || settings.kohnSham)
    throw new RangeError('Unrestricted MP2 and double hybrids have no analytic gradient or relaxed density.');
  const relaxed = relaxMp2(equations, fit, orbitals[0], monomers);
  return { energy: relaxed.energy, relaxed };
}
