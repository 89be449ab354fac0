import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pageOf } from './query.ts';

test('a page is that slice of a stable sort, however many keys tie', () => {
  const key = fc.oneof(fc.constantFrom(0, -0, 1, Infinity), fc.double({ noNaN: true }));
  const property = fc.property(
    fc.array(key, { size: 'medium' }),
    fc.nat(60),
    fc.integer({ min: 1, max: 20 }),
    (keys, offset, limit) => {
      const sorted = [...keys.keys()].sort((a, b) => Number(keys[a] > keys[b]) - Number(keys[a] < keys[b]));
      expect(pageOf(Float64Array.from(keys), offset, limit)).toEqual(sorted.slice(offset, offset + limit));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
