import { expect, test } from 'vitest';
import { pairMapOf, partnersOf } from './pairs.ts';
import { chainOf, tableOf } from './testing/tables.ts';

const FEW = tableOf(3, [
  [0, 1, 2, -0.1],
  [2, 1, 3, 0.2],
  [0, 2, 4, Number.NaN],
]);

test('the map is symmetric, and blank where there is no ΔE', () => {
  expect(pairMapOf(FEW).cells).toEqual([null, -0.1, null, -0.1, null, 0.2, null, 0.2, null]);
});

test('a cell of many fragments shows its strongest dimer, and a window shows single ones', () => {
  const chain = chainOf(200);
  const { stride, side, cells } = pairMapOf(chain);
  expect([stride, side]).toEqual([3, 67]);
  // Fragments 0 to 2 and 6 to 8 come nearest at 4 Å.
  expect(cells[2]).toBe(-0.01 / 4 ** 3);
  expect(pairMapOf(chain, { row: 10, column: 12, span: 2 }).cells).toEqual(
    [2, 3, 1, 2].map((r) => -0.01 / r ** 3),
  );
});

test("a fragment's partners come strongest first, whichever side of the dimer it is on", () => {
  expect(partnersOf(FEW, 1)).toEqual([
    { fragment: 2, deltaEnergy: 0.2, distance: 3 },
    { fragment: 0, deltaEnergy: -0.1, distance: 2 },
  ]);
});
