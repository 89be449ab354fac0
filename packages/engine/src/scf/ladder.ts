/** What is tried, in turn, until an SCF converges. Each rung has the full count of iterations. */
import { type Eigensystem, eigensystem } from '@nmer/kernels';
import type { Rung, ScfIteration, ScfSettings } from '@nmer/schema';
import type { Equations, State } from './equations.ts';
import { iterate, type Start, type Strategy } from './iterate.ts';

/** The starts that a ladder may use. All but the first are computed only if their rung is reached. */
export interface Starts {
  readonly first: Start;
  readonly another?: () => Start;
  readonly projected?: () => Start;
}

export interface ScfResult {
  readonly converged: boolean;
  readonly rung: Rung;
  readonly history: readonly ScfIteration[];
  readonly energy: number;
  /** In the orthonormal basis. */
  readonly orbitals: Eigensystem;
}

interface Step {
  readonly rung: Rung;
  readonly strategy: Strategy;
  readonly start?: (lowest?: State) => Start;
}

function stepsOf({ first, another, projected }: Starts, { diisLength }: ScfSettings): Step[] {
  const long = { diisLength: Math.max(20, 2 * diisLength) };
  const resume = (lowest?: State): Start =>
    lowest ? { occupied: lowest.occupied, determinant: true } : first;
  return [
    { rung: 'first', strategy: { diisLength }, start: resume },
    { rung: 'longer DIIS', strategy: long, start: resume },
    { rung: 'damping', strategy: { ...long, damping: 0.75 }, start: resume },
    { rung: 'level shift', strategy: { ...long, levelShift: 0.5 }, start: resume },
    { rung: 'another guess', strategy: { ...long, damping: 0.5 }, start: another },
    { rung: 'projection', strategy: long, start: projected },
  ];
}

/** If no rung converges, the result is the state of lowest energy that any of them reached. */
export function climb(equations: Equations, starts: Starts, settings: ScfSettings): ScfResult {
  const history: ScfIteration[] = [];
  let lowest: { state: State; rung: Rung } | undefined;
  for (const { rung, strategy, start } of stepsOf(starts, settings)) {
    if (!start) continue;
    const record = (energy: number, error: number): void => void history.push({ rung, energy, error });
    const { state, orbitals } = iterate(equations, start(lowest?.state), settings, strategy, record);
    if (orbitals) return { converged: true, rung, history, energy: state.energy, orbitals };
    if (!lowest || state.energy < lowest.state.energy) lowest = { state, rung };
  }
  const { state, rung } = lowest as NonNullable<typeof lowest>;
  return { converged: false, rung, history, energy: state.energy, orbitals: eigensystem(state.fock) };
}
