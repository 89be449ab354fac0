import { setTimeout as sleep } from 'node:timers/promises';

export interface Timing {
  /** How often runs and workers announce themselves, renew locks and reconcile. */
  readonly heartbeatMs: number;
  /** How long a silent worker keeps its bundles, and a silent run its place. */
  readonly leaseMs: number;
  /** How long after that a lost worker stays listed, and a dead run's keys stay in Redis. */
  readonly forgetMs: number;
}

export const DEFAULT_TIMING: Timing = { heartbeatMs: 2_000, leaseMs: 30_000, forgetMs: 600_000 };

/** Ends early, and quietly, when `signal` aborts. */
export async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => {});
}

/** Waits for `work` to end in any way, but not for ever: commands hang while Redis is away. */
export async function waitAtMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  const ended = new AbortController();
  const end = (): void => ended.abort();
  work.then(end, end);
  await pause(milliseconds, ended.signal);
}

export interface Routine {
  /** Runs the action now, or once more as soon as it ends. */
  hurry(): void;
}

/** Runs `action` at once and then at intervals, never twice at a time, until `signal` aborts. */
export function routine(
  action: () => Promise<void>,
  options: { intervalMs: number; signal: AbortSignal; onError(error: unknown): void },
): Routine {
  let hurried = new AbortController();
  const hurry = (): void => hurried.abort();
  options.signal.addEventListener('abort', hurry, { once: true });
  queueMicrotask(async () => {
    while (!options.signal.aborted) {
      hurried = new AbortController();
      await action().catch(options.onError);
      await pause(options.intervalMs, hurried.signal);
    }
  });
  return { hurry };
}
