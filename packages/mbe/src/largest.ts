import { distance, sitesOf } from './sites.ts';
import { eachIndex, type Steps } from './steps.ts';
import { idsInUse, type Rules, type System } from './system.ts';

/**
 * The rules, narrowed to the few fragments that are likeliest to make the largest n-mer: those with the most
 * atoms, and the neighbours of the first. Whatever they keep, the whole expansion keeps.
 */
export function* aroundLargestFragment(system: System, rules: Rules): Steps<Rules> {
  const ids = idsInUse(system, rules);
  const largest = yield* leastBy(
    ids.length,
    rules.level,
    (rank) => -system.fragments[ids[rank]].atoms.length,
  );
  const centroids = yield* sitesOf(system, ids, 'Centroid');
  const nearest = yield* leastBy(ids.length, rules.level, (rank) => distance(centroids, largest[0], rank));
  const chosen = new Set([...largest, ...nearest].map((rank) => ids[rank]));
  if (rules.reference !== undefined) chosen.add(rules.reference);
  return { ...rules, included: [...chosen] };
}

/** Of the numbers below `count`, the `few` with the least measure, the least first. */
function* leastBy(count: number, few: number, measure: (index: number) => number): Steps<number[]> {
  const least: { index: number; value: number }[] = [];
  yield* eachIndex(count, 16384, (index) => {
    const value = measure(index);
    if (least.length === few && value >= least[few - 1].value) return;
    least.splice(least.findLastIndex((other) => other.value <= value) + 1, 0, { index, value });
    least.length = Math.min(least.length, few);
  });
  return least.map(({ index }) => index);
}
