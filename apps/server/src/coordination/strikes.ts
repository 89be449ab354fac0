/**
 * Finds the batch that kills the server, as by exhausting its memory. A dying server can write nothing, so a
 * batch is given a strike before it starts. It loses them all when it records a result or has to wait for
 * teams, and when the server stops cleanly. A death strikes innocent batches too, so a suspect starts first
 * and alone, and only a batch that ran alone is blamed.
 */
import type { BatchRow } from '@nmer/store';

const MOST_STRIKES = 3;

/** Of a batch that has yet to start. */
export function isSuspect(strikes: number): boolean {
  return strikes + 1 >= MOST_STRIKES;
}

/** Of a batch that has started. No other starts meanwhile. */
export function isOnTrial(strikes: number): boolean {
  return strikes >= MOST_STRIKES;
}

/** The batch to blame for the last server's death, if any, among those that it left unfinished. */
export function culpritOf(unfinished: readonly BatchRow[]): BatchRow | undefined {
  const running = unfinished.filter(({ state }) => state === 'running');
  return running.length === 1 && isOnTrial(running[0].strikes) ? running[0] : undefined;
}

export function verdictOn({ strikes }: BatchRow): string {
  return (
    `The server died ${strikes} times in a row before this batch advanced, the last time with no other running. ` +
    'Most likely it ran out of memory. Give it more (for the heap, NODE_OPTIONS=--max-old-space-size=MB), or ' +
    'submit fewer topologies, a lower level or tighter cutoffs. Finished n-mers are kept.'
  );
}
