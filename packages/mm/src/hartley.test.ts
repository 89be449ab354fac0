import { expect, test } from 'vitest';
import { hartley, transformLength } from './hartley.ts';

test('lengths are even, and have no factors but 2 and 3', () => {
  expect([1, 6, 6.1, 9, 25, 49, 81].map(transformLength)).toEqual([2, 6, 8, 12, 32, 54, 96]);
});

test('the transform is the sum that defines it', () => {
  const lengths = [4, 18, 6];
  const grid = Float64Array.from({ length: 4 * 18 * 6 }, (_, at) => Math.sin(at * at));
  const place = (at) => [Math.floor(at / 108), Math.floor(at / 6) % 18, at % 6];
  const cas = (turns) => Math.cos(2 * Math.PI * turns) + Math.sin(2 * Math.PI * turns);
  const kernel = (j, k) =>
    lengths.reduce((product, length, axis) => product * cas((j[axis] * k[axis]) / length), 1);
  const [found] = hartley(grid.slice(), new Float64Array(grid.length), lengths);
  for (let wave = 0; wave < grid.length; wave += 7) {
    expect(found[wave]).toBeCloseTo(
      grid.reduce((sum, value, at) => sum + value * kernel(place(at), place(wave)), 0),
      10,
    );
  }
});
