import { addon } from './addon.ts';
import type { Points, ShellPairs } from './distributions.ts';
import { type Matrix, matrix, requireShape } from './matrix.ts';
import { packShells, type Shell } from './shells.ts';

export interface OverlapAndKinetic {
  readonly overlap: Matrix;
  readonly kinetic: Matrix;
}

export function overlapAndKinetic(shells: readonly Shell[]): OverlapAndKinetic {
  const { table, numbers, functions } = packShells(shells);
  const [overlap, kinetic] = [matrix(functions, functions), matrix(functions, functions)];
  addon().oneElectron(table, numbers, overlap.data, kinetic.data);
  return { overlap, kinetic };
}

/** The gradient of Σ_μν (weights.overlap[μν] S[μν] + weights.kinetic[μν] T[μν]), for symmetric weights. */
export function overlapAndKineticGradient(shells: readonly Shell[], weights: OverlapAndKinetic): Matrix {
  const { table, numbers, functions, atoms } = packShells(shells);
  requireShape(weights.overlap, functions, functions);
  requireShape(weights.kinetic, functions, functions);
  const gradient = matrix(atoms, 3);
  addon().oneElectronGradient(table, numbers, weights.overlap.data, weights.kinetic.data, gradient.data);
  return gradient;
}

/** V[μν] = Σ_C q_C ⟨μ| 1/|r − C| |ν⟩. */
export function potentialMatrix(pairs: ShellPairs, sources: Points, charges: Float64Array): Matrix {
  requireShape(matrix(1, charges.length, charges), 1, sources.functions);
  const result = matrix(pairs.functions, pairs.functions);
  addon().potentialMatrix(pairs.native, sources.native, charges, result.data);
  return result;
}

/** Σ_μν D[μν] ⟨μ| 1/|r − C| |ν⟩ at each point C, for a symmetric D. */
export function potentialAt(pairs: ShellPairs, probes: Points, density: Matrix): Float64Array {
  requireShape(density, pairs.functions, pairs.functions);
  const result = new Float64Array(probes.functions);
  addon().potentialAt(pairs.native, probes.native, density.data, result);
  return result;
}
