import { hash } from 'node:crypto';
import type { RunOptions } from './driver.ts';

/**
 * Where a step's record may lie: under its own key, or one for each retry so far. A run writes under the last,
 * since what a retry's settings gave is no answer for a run that has not asked for them.
 */
export function keysByAttempt(key: string, retries: RunOptions['retries'] = []): string[] {
  const keyAfter = (count: number): string =>
    hash('sha256', JSON.stringify([key, retries.slice(0, count)]), 'hex').slice(0, 32);
  return [key, ...retries.map((_, earlier) => keyAfter(earlier + 1))];
}
