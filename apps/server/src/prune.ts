import type { Pruned } from '@nmer/client';
import { RESULT_SLICES, type Store, USE_LAG_MILLISECONDS } from '@nmer/store';
import { UNFINISHED } from './batch-view.ts';

const DAY_MILLISECONDS = 86_400_000;

/** Deletes the results that no batch has used for some days, but none that an unfinished batch may have. */
export async function prune(store: Store, days: number): Promise<Pruned> {
  const { rows } = await store.listBatches({ states: UNFINISHED, offset: 0 });
  const limit = rows.reduce(
    (earliest, { createdAt }) => Math.min(earliest, createdAt.getTime() - USE_LAG_MILLISECONDS),
    Date.now() - days * DAY_MILLISECONDS,
  );
  const before = new Date(limit);
  let results = 0;
  for (let slice = 0; slice < RESULT_SLICES; slice++) results += await store.pruneResults(slice, before);
  if (results > 0) await store.vacuumResults();
  results += await store.pruneScratch(before);
  return { results, before: before.toISOString() };
}
