import type { BatchState, RetryScf } from '@nmer/client';
import type { BatchChange, BatchRow } from '@nmer/store';
import { UNFINISHED } from '../batch-view.ts';
import { Refusal } from '../refusal.ts';

export type Action = 'cancel' | 'pause' | 'resume' | 'retry';

/** An action whose end is already reached changes nothing, so a client may safely send it twice. */
const TRANSITIONS: Record<
  Action,
  { from: readonly BatchState[]; reached: readonly BatchState[]; to: BatchState }
> = {
  cancel: { from: UNFINISHED, reached: ['cancelled'], to: 'cancelled' },
  pause: { from: ['queued', 'running'], reached: ['paused'], to: 'paused' },
  resume: { from: ['paused'], reached: ['queued', 'running'], to: 'queued' },
  retry: { from: ['failed', 'cancelled', 'done'], reached: [], to: 'queued' },
};

const MOST_RETRIES = 100;

/** What an action changes, if anything. Throws if the batch's state forbids it. */
export function transition(row: BatchRow, action: Action, scf: RetryScf = {}): BatchChange | undefined {
  const { from, reached, to } = TRANSITIONS[action];
  const state = row.state as BatchState;
  if (reached.includes(state)) return undefined;
  if (!from.includes(state)) {
    throw new Refusal(
      409,
      `Cannot ${action} batch ${row.id}: its state is ${state}, not ${from.join(' or ')}.`,
    );
  }
  const change = { state: to, error: null, strikes: 0, finishedAt: to === 'cancelled' ? new Date() : null };
  if (Object.keys(scf).length === 0) return change;
  const retries = [...JSON.parse(row.retries), scf];
  if (retries.length > MOST_RETRIES) {
    throw new Refusal(
      409,
      `Batch ${row.id} has had ${MOST_RETRIES} other settings. Change its input instead.`,
    );
  }
  return { ...change, retries: JSON.stringify(retries) };
}
