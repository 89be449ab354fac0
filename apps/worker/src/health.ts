/** A node proves itself on a molecule whose energy is known: before it joins, and whenever a task fails. */
import type { Bundle, Executor } from '@nmer/coordinator';

const WATER: Bundle = {
  settings: {
    method: 'RestrictedHF',
    basis: 'STO-3G',
    cartesian: true,
    scf: {
      maxIterations: 50,
      diisLength: 8,
      metric: 'DIIS',
      threshold: 1e-8,
      screeningThreshold: 1e-12,
      gradientScreeningThreshold: 1e-12,
      projectionFallback: false,
      allowUnconverged: false,
    },
    guess: { kind: 'core' },
    arrays: [],
    skip: false,
  },
  tasks: [
    {
      molecule: {
        atomicNumbers: [8, 1, 1],
        positionsBohr: Float64Array.of(0, 0, 0, 0, 1.43, 1.11, 0, -1.43, 1.11),
        charge: 0,
        unpairedElectrons: 0,
      },
      monomers: [],
    },
  ],
  memoryBytes: 0,
};

/** In Eh, by PySCF. */
const WATER_ENERGY = -74.963083;
const TOLERANCE = 1e-6;

export async function checkHealth(teams: Executor, signal: AbortSignal): Promise<void> {
  const [outcome] = (await teams.execute(WATER, signal)).outcomes;
  if (outcome.status !== 'solved') {
    const reason = outcome.status === 'failed' ? outcome.reason : outcome.status;
    throw new Error(`This node cannot compute a water molecule (${reason}).`);
  }
  const { hf } = outcome.energies;
  if (Math.abs(hf - WATER_ENERGY) < TOLERANCE) return;
  throw new Error(`This node computes ${hf} Eh for a water molecule whose energy is ${WATER_ENERGY} Eh.`);
}
