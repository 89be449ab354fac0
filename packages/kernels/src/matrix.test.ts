import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useThreads } from './addon.ts';
import { canonicalOrthonormaliser, eigensystem, inverseCholesky } from './decompositions.ts';
import {
  between,
  columnsOf,
  copy,
  identity,
  matrix,
  matrixOf,
  multiplyInto,
  product,
  transposed,
} from './matrix.ts';
import { expectClose, randomMatrix, randomSymmetric } from './testing/samples.ts';

test('a product equals the sum that defines it, for any shape and transposition', () => {
  const size = fc.oneof(fc.nat(30), fc.constantFrom(75, 250, 333));
  const property = fc.property(
    size,
    size,
    size,
    fc.boolean(),
    fc.boolean(),
    fc.nat(1),
    (m, n, k, ta, tb, keep) => {
      const [a, b, c] = [randomMatrix(m, k, 1), randomMatrix(k, n, 2), randomMatrix(m, n + 3, 3)];
      const expected = matrixOf(m, n + 3, (i, j) => {
        if (j < 3) return c.data[i * (n + 3) + j];
        let sum = keep * c.data[i * (n + 3) + j];
        for (let l = 0; l < k; l++) sum -= 2 * a.data[i * k + l] * b.data[l * n + j - 3];
        return sum;
      });
      const stored = (source, turn) => (turn ? transposed(copy(transposed(source))) : source);
      multiplyInto(columnsOf(c, 3), stored(a, ta), stored(b, tb), -2, keep);
      expectClose(c, expected, 1e-13);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 80 });
});

test('threads change no bit of a product', () => {
  const [a, b] = [randomMatrix(301, 400, 1), randomMatrix(400, 290, 2)];
  const alone = product(a, b);
  useThreads(3);
  const together = product(a, b);
  useThreads(1);
  expect(Buffer.from(together.data.buffer).equals(Buffer.from(alone.data.buffer))).toBe(true);
});

test('mismatched shapes are refused', () => {
  expect(() => product(matrix(2, 3), matrix(2, 3))).toThrow(RangeError);
});

test.each([0, 1, 2, 7, 8, 9, 75, 130])('eigenvectors of size %i are orthonormal and diagonalise', (size) => {
  const symmetric = randomSymmetric(size, 4);
  const { values, vectors } = eigensystem(symmetric);
  expectClose(product(transposed(vectors), vectors), identity(size), 1e-13);
  expectClose(
    between(vectors, symmetric),
    matrixOf(size, size, (i, j) => (i === j ? values[i] : 0)),
    1e-13,
  );
});

test('a ring has the levels 2 cos(2πk/n), degenerate ones included', () => {
  const ring = matrixOf(12, 12, (i, j) => ([1, 11].includes(Math.abs(i - j)) ? 1 : 0));
  const levels = Float64Array.from({ length: 12 }, (_, k) => 2 * Math.cos((Math.PI * k) / 6)).sort();
  expectClose(matrix(1, 12, eigensystem(ring).values), matrix(1, 12, levels), 1e-14);
  expect([...eigensystem(identity(3)).values]).toEqual([1, 1, 1]);
});

test('a matrix with a NaN is refused, not looped on', () => {
  expect(() => eigensystem(matrixOf(5, 5, (i, j) => (i + j === 3 ? Number.NaN : 1)))).toThrow(/not finite/);
});

test('the inverse Cholesky factor orthonormalises, and gives way when functions are dependent', () => {
  const gram = (vectors) => product(transposed(vectors), vectors);
  const independent = gram(randomMatrix(120, 100, 5));
  const factor = inverseCholesky(independent, 1e-9);
  expectClose(between(factor, independent), identity(100), 1e-12);
  expect(factor.data.every((value, i) => value === 0 || i % 100 >= Math.floor(i / 100))).toBe(true);

  const dependent = gram(randomMatrix(40, 50, 6));
  expect(inverseCholesky(dependent, 1e-9)).toBeUndefined();
  expectClose(
    between(canonicalOrthonormaliser(eigensystem(dependent), 1e-9), dependent),
    identity(40),
    1e-11,
  );
});
