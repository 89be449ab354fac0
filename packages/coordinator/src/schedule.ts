import { eachIndex, orderOf, type Steps, sortByKey } from '@nmer/mbe';
import type { Calculation } from './calculation.ts';
import { costOf } from './cost.ts';

/** An n-mer that takes more than this share of a team's whole time would leave the others idle at the end. */
const LONG_SHARE = 0.02;

/** Costs within a quarter of an octave rank alike, which keeps neighbouring n-mers together. */
const CLASSES = 256;

/**
 * The order in which n-mers are sent. Long ones go first, the largest leading. The rest cannot upset the
 * finish, and go order by order, large before small, so that the energy of each order is known early.
 */
export function* scheduleOf(calculation: Calculation, teams: number): Steps<Int32Array> {
  const { expansion, settings, sizeOf } = calculation;
  const long = (LONG_SHARE * calculation.seconds) / Math.max(1, teams);
  const nmers = new Int32Array(expansion.count);
  const keys = new Uint16Array(expansion.count);
  yield* eachIndex(expansion.count, 4096, (nmer) => {
    const { seconds } = costOf(settings, sizeOf(nmer));
    const smallness = Math.max(0, Math.min(CLASSES - 1, Math.round(CLASSES / 2 - 4 * Math.log2(seconds))));
    nmers[nmer] = nmer;
    keys[nmer] = (seconds > long ? 0 : CLASSES * orderOf(expansion, nmer)) + smallness;
  });
  return yield* sortByKey(nmers, CLASSES * (expansion.tables.length + 1), (nmer) => keys[nmer]);
}
