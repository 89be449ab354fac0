import fc from 'fast-check';
import { expect, test } from 'vitest';
import { perceiveBonds } from './bonds.ts';
import { forEachPairWithin } from './neighbours.ts';

test('cell lists find what brute force finds, each pair once', () => {
  const coordinate = fc.integer({ min: -400, max: 400 }).map((hundredths) => hundredths / 100);
  const clouds = fc.array(fc.tuple(coordinate, coordinate, coordinate), { maxLength: 80, size: 'max' });
  const property = fc.property(clouds, fc.constantFrom(0.505, 1.505, 4.005), (points, reach) => {
    const found = [];
    forEachPairWithin(points.flat(), [...points.keys()], reach, (i, j) => void found.push(`${i}:${j}`));
    const near = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis])) <= reach;
    const expected = points.flatMap((a, i) =>
      points.flatMap((b, j) => (i < j && near(a, b) ? [`${i}:${j}`] : [])),
    );
    expect(found.sort()).toEqual(expected.sort());
  });
  fc.assert(property, { seed: 1 });
});

test('a bond ends at 1.15 times the covalent radii, and metals have none', () => {
  expect(perceiveBonds([6, 6], [0, 0, 0, 0, 0, 1.74])).toEqual([[0, 1]]);
  expect(perceiveBonds([6, 6], [0, 0, 0, 0, 0, 1.76])).toEqual([]);
  expect(perceiveBonds([30, 8], [0, 0, 0, 0, 0, 2])).toEqual([]);
});
