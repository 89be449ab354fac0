import { type Backend, CPU } from '@nmer/engine';
import { matrix, matrixOf, transposed } from '@nmer/kernels';

/** Molecules whose counts of functions differ by less than about √2 are of one size. */
export function sizeOf(functions: number): number {
  return Math.round(2 ** (Math.round(2 * Math.log2(Math.max(1, functions))) / 2));
}

/** Keeps a calibration short. */
const MOST_MULTIPLY_ADDS = 5e8;
const TRIALS = 3;

/**
 * Whether a back end beats the CPU at the commonest step of a molecule with this many functions: a fifth
 * of them as orbitals, times integrals that are already in place, with the answer back on the host.
 */
export function beatsCpu(backend: Backend, functions: number): boolean {
  const orbitals = Math.ceil(functions / 5);
  const depth = Math.ceil(Math.min(4 * functions * orbitals, MOST_MULTIPLY_ADDS / functions ** 2));
  const halves = matrixOf(depth, functions, (row, column) => ((row * 7 + column * 3) % 11) / 13);
  const exchange = matrix(functions, functions);
  const secondsOn = ({ holding, multiplyInto }: Backend): number =>
    holding([halves], () => {
      const trials = Array.from({ length: TRIALS }, () => {
        const started = performance.now();
        multiplyInto(exchange, transposed(halves), halves);
        return (performance.now() - started) / 1000;
      });
      return Math.min(...trials);
    });
  return secondsOn(backend) < secondsOn(CPU);
}
