import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cover } from './matching.ts';
import { neighboursOf } from './partition.ts';

const COUNT = 9;

/** By trying every matching: the most vertices below `limit` that can have a mate. */
function mostCovered(links, limit) {
  if (links.length === 0) return 0;
  const [link, ...rest] = links;
  const apart = rest.filter((other) => !other.some((vertex) => link.includes(vertex)));
  return Math.max(
    mostCovered(rest, limit),
    link.filter((vertex) => vertex < limit).length + mostCovered(apart, limit),
  );
}

test('as many wanted vertices get a mate as in the best of all matchings', () => {
  const link = fc.uniqueArray(fc.nat(COUNT - 1), { minLength: 2, maxLength: 2 });
  fc.assert(
    fc.property(fc.array(link, { minLength: 6, maxLength: 14 }), fc.nat(COUNT), (links, limit) => {
      const matching = { neighbours: neighboursOf(COUNT, links), mates: new Int32Array(COUNT).fill(-1) };
      for (let vertex = 0; vertex < limit; vertex++)
        cover(
          matching,
          vertex,
          () => true,
          (other) => other >= limit,
        );
      const pairs = [...matching.mates.entries()].filter(([, mate]) => mate >= 0);
      expect(
        pairs.every(
          ([vertex, mate]) => matching.mates[mate] === vertex && matching.neighbours[vertex].includes(mate),
        ),
      ).toBe(true);
      expect(pairs.filter(([vertex]) => vertex < limit)).toHaveLength(mostCovered(links, limit));
    }),
    { seed: 3, numRuns: 1000 },
  );
});
