/** Between the host's doubles and a device's pairs of floats. */
import { type Operand, view } from '@nmer/kernels';
import { DeviceFault } from './device.ts';
import { evenCeiling } from './program.ts';

/** The square of a vector's length must fit a float, with room to spare. */
const LARGEST = 2 ** 30;

/** Row by row. */
export function toPairs(operand: Operand): Float32Array {
  const { rows, columns, values, rowStride, columnStride } = view(operand);
  const pairs = new Float32Array(2 * rows * columns);
  for (let row = 0, write = 0; row < rows; row++) {
    for (let column = 0, read = row * rowStride; column < columns; column++, read += columnStride) {
      const value = values[read];
      if (!(Math.abs(value) <= LARGEST))
        throw new DeviceFault(`${value} is beyond the range of a GPU's numbers`);
      pairs[write++] = value;
      pairs[write++] = value - Math.fround(value);
    }
  }
  return pairs;
}

/** target += factor · the sum of a downloaded product's segments. */
export function addProduct(target: Operand, pairs: Float32Array, factor = 1): void {
  const { rows, columns, values, rowStride, columnStride } = view(target);
  const length = 2 * evenCeiling(columns);
  for (let line = 0; line * length < pairs.length; line++) {
    let write = (line % rows) * rowStride;
    for (let read = line * length, end = read + 2 * columns; read < end; read += 2, write += columnStride) {
      values[write] += factor * (pairs[read] + pairs[read + 1]);
    }
  }
}
