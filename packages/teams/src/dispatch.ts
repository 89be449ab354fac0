import type { Bundle } from '@nmer/coordinator';
import type { Job } from './job.ts';

/** A team, as far as handing out work is concerned. */
export interface Seat {
  /** The job that it runs, and perhaps the next. */
  readonly jobs: Job[];
  ready: boolean;
  lastSeconds: number;
}

/** The teams' memory is cut into one equal share for each. */
export interface Capacity {
  readonly count: number;
  readonly memoryBytes: number;
}

/** After a bundle this short, waiting for the parent to send the next would be a noticeable loss. */
const SHORT_SECONDS = 1;

/**
 * Moves jobs from the head of `waiting` to seats, and returns the moves. Running jobs never hold more
 * shares of memory than there are. A busy team gets its next job early only while there is enough
 * left for all the others, so that no job waits behind a long one beside an idle team.
 */
export function dispatch<S extends Seat>(
  seats: readonly S[],
  waiting: Job[],
  capacity: Capacity,
): [S, Job][] {
  const moves: [S, Job][] = [];
  const give = (seat: S): void => {
    const [job] = waiting.splice(0, 1);
    seat.jobs.push(job);
    moves.push([seat, job]);
  };
  const held = ({ jobs }: S): number => (jobs.length > 0 ? shares(jobs[0].bundle, capacity) : 0);
  let free = seats.reduce((rest, seat) => rest - held(seat), capacity.count);

  for (const seat of seats) {
    if (!seat.ready || seat.jobs.length > 0 || waiting.length === 0) continue;
    free -= shares(waiting[0].bundle, capacity);
    if (free < 0) return moves;
    give(seat);
  }
  if (seats.length > capacity.count) return moves;
  for (const seat of seats) {
    if (waiting.length < seats.length || shares(waiting[0].bundle, capacity) > 1) break;
    if (seat.jobs.length === 1 && seat.lastSeconds < SHORT_SECONDS) give(seat);
  }
  return moves;
}

export function grantedBytes(bundle: Bundle, capacity: Capacity): number {
  return Math.floor((shares(bundle, capacity) * capacity.memoryBytes) / capacity.count);
}

function shares({ settings, memoryBytes }: Bundle, capacity: Capacity): number {
  if (settings.skip) return 1;
  return Math.max(1, Math.ceil((memoryBytes / capacity.memoryBytes) * capacity.count));
}
