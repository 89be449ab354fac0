/**
 * A clean stop clears the batches' strikes. The database may be away just then, or the stop be cut short, so
 * it begins with a note in the data folder, from which the next start can finish the job.
 */
import { existsSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import type { Store } from '@nmer/store';
import { stopNotePath } from './folders.ts';

export async function beginCleanStop(data: string): Promise<void> {
  await writeFile(stopNotePath(data), '');
}

/** No batch may be running. */
export async function finishCleanStop(data: string, store: Store): Promise<void> {
  await store.clearStrikes();
  await rm(stopNotePath(data), { force: true });
}

export function isCleanStopUnfinished(data: string): boolean {
  return existsSync(stopNotePath(data));
}
