import type { H5Dataset } from '../library.ts';

const SLAB_ELEMENTS = 1 << 16;

export type Slab = ArrayLike<number | bigint | string>;

/** A dataset's elements in row-major order, some whole rows at a time. */
export function* slabsOf(dataset: H5Dataset): Generator<Slab> {
  const [rows, ...rest] = dataset.shape ?? [];
  const width = rest.reduce((product, length) => product * length, 1);
  const step = Math.ceil(SLAB_ELEMENTS / Math.max(1, width));
  for (let row = 0; row < rows; row += step) yield dataset.slice([[row, row + step]]) as Slab;
}

/** One column of a dataset of two dimensions. */
export function* columnOf(dataset: H5Dataset, column: number): Generator<Slab> {
  const width = dataset.shape?.[1] ?? 1;
  for (const slab of slabsOf(dataset)) {
    yield Array.from({ length: slab.length / width }, (_, row) => slab[row * width + column]);
  }
}
