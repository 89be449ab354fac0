/** Which queued batches start. Each running batch holds its n-mers' numbers in memory, so they are few. */

export interface Candidate {
  readonly priority: number;
  /** The estimated CPU time. */
  readonly seconds: number;
  /** No worker can take its n-mers now. */
  readonly stuck?: boolean;
}

const MOST_RIVALS = 4;
const MOST_RUNNING = 32;

/** A batch this many times longer than another is no rival to it: the short one does not queue behind it. */
const MUCH_LONGER = 10;

export function mayStart(candidate: Candidate, running: readonly Candidate[]): boolean {
  const rivals = running.filter(
    ({ priority, seconds, stuck }) =>
      !stuck &&
      (priority > candidate.priority ||
        (priority === candidate.priority && seconds <= MUCH_LONGER * candidate.seconds)),
  );
  return rivals.length < MOST_RIVALS && running.length < MOST_RUNNING;
}
