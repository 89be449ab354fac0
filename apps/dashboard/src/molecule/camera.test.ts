import fc from 'fast-check';
import { expect, test } from 'vitest';
import { firstSight, project, turn } from './camera.ts';

test('however it is turned, a molecule is neither mirrored nor stretched', () => {
  const number = fc.integer({ min: -500, max: 500 }).map((value) => value / 100);
  const volume = (p) => {
    const [a, b, c] = [3, 6, 9].map((at) => [0, 1, 2].map((axis) => p[at + axis] - p[axis]));
    return a.reduce(
      (sum, x, i) => sum + x * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
      0,
    );
  };
  const property = fc.property(
    fc.array(number, { minLength: 12, maxLength: 12 }),
    number,
    number,
    (positions, yaw, pitch) => {
      const { bounds, camera } = firstSight(positions);
      const seen = project(positions, bounds.centre, turn(camera.rotation, yaw, pitch));
      expect(volume(seen)).toBeCloseTo(volume(positions), 2);
    },
  );
  fc.assert(property, { seed: 1 });
});
