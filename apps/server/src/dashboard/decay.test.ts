import { expect, test } from 'vitest';
import { decayOf } from './decay.ts';
import { chainOf, tableOf } from './testing/tables.ts';

test('binning counts every n-mer once, and each tail is the sum of all at that distance or beyond', () => {
  const count = 400;
  const [{ order, points, tail }, ...higher] = decayOf(chainOf(count));
  expect([order, higher]).toEqual([2, []]);
  expect(points.reduce((sum, point) => sum + point.count, 0)).toBe((count * (count - 1)) / 2);
  expect(points.length).toBeLessThan(300);
  for (const { fragments, distance } of points) expect(fragments[1] - fragments[0]).toBe(distance);
  expect(tail[0][0]).toBe(1);
  for (const [from, energy] of tail) {
    let exact = 0;
    for (let r = from; r < count; r++) exact -= (0.01 * (count - r)) / r ** 3;
    expect(energy / exact).toBeCloseTo(1, 10);
  }
});

test('a dot stands for its largest n-mer, a ΔE of zero has a place, and a missing one has none', () => {
  const dimers = [
    [0, 1, 3, 1.1e-3],
    [0, 2, 3, -1.2e-3],
    [0, 3, 5, 0],
    [1, 2, 9, Number.NaN],
  ];
  expect(decayOf(tableOf(4, dimers))[0].points).toEqual([
    { distance: 3, deltaEnergy: -1.2e-3, fragments: [0, 2], count: 2 },
    { distance: 5, deltaEnergy: 0, fragments: [0, 3], count: 1 },
  ]);
});
