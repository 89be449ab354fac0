import { expect, test } from 'vitest';
import { copy, matrix, matrixOf, pairEnergies } from './index.ts';
import { expectClose, randomMatrix } from './testing/samples.ts';

test.each([1, 7, 8, 19])(
  'pairs of %i virtual orbitals give the sums and amplitudes that define them',
  (size) => {
    const occupied = Float64Array.of(-1.5, -0.7, -21);
    const virtual = Float64Array.from({ length: size }, (_, a) => 0.1 + a / 3);
    const integrals = randomMatrix(3 * size, size, size);
    const k = (pair, a, b) => integrals.data[(pair * size + a) * size + b];
    const t = (pair, a, b) => k(pair, a, b) / (occupied[pair] - virtual[a] - virtual[b]);
    const each = (element) =>
      matrixOf(3 * size, size, (row, b) => element(Math.floor(row / size), row % size, b));
    const terms = [
      each((pair, a, b) => t(pair, a, b) * k(pair, a, b)),
      each((pair, a, b) => t(pair, a, b) * (k(pair, a, b) - k(pair, b, a))),
    ];
    const expected = matrixOf(3, 2, (pair, part) =>
      terms[part].data.subarray(pair * size ** 2, (pair + 1) * size ** 2).reduce((sum, term) => sum + term),
    );

    const block = { integrals: copy(integrals), occupied, virtual };
    expectClose(pairEnergies(block), expected, 1e-14);
    expect(block.integrals).toEqual(integrals);
    const contravariant = matrix(3 * size, size);
    expectClose(pairEnergies(block, contravariant), expected, 1e-14);
    expectClose(block.integrals, each(t), 1e-15);
    expectClose(
      contravariant,
      each((pair, a, b) => 2 * t(pair, a, b) - t(pair, b, a)),
      1e-15,
    );
  },
);
