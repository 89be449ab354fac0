import { addInto, largest, matrix, matrixOf, product, transposed } from '@nmer/kernels';
import type { Crew } from './crew.ts';
import { DeviceFault } from './device.ts';
import { addProduct } from './pairs.ts';
import { Script, SEGMENT } from './script.ts';

/** Relative to the largest element. Plain 32-bit arithmetic errs a hundred thousand times more. */
const TOLERANCE = 1e-12;

/** Every device does a product of several segments, which is compared with the CPU's. Returns their errors. */
export function checkCrew(crew: Crew): number[] {
  const depth = SEGMENT + 77;
  const left = matrixOf(5, depth, (row, k) => 1 + Math.sin(row + k * k));
  const right = matrixOf(depth, 3, (k, column) => 0.5 + Math.cos(column * k + 0.3));
  const expected = product(left, right);
  return Array.from({ length: crew.size }, (_, device) => {
    const [script, actual] = [new Script(crew, device), matrix(left.rows, right.columns)];
    const operands = { left: script.upload(left), right: script.upload(transposed(right)), depth };
    script.fetchProduct(operands, (pairs) => addProduct(actual, pairs));
    crew.run([script.block()]);
    const error = largest(addInto(actual, expected, -1)) / largest(expected);
    if (error < TOLERANCE) return error;
    throw new DeviceFault(
      `${crew.nameOf(device)}: it gets a known product wrong by ${error.toExponential(1)}`,
    );
  });
}
