import type { Batch, BatchProgress, BatchState, Hindrance } from '@nmer/client';
import type { BatchRow } from '@nmer/store';

export const UNFINISHED: readonly BatchState[] = ['queued', 'running', 'paused'];

/** A stored batch as the API shows it. Why a queued or running one waits is for the coordinator to add. */
export function batchOf(row: BatchRow): Batch {
  const progress: BatchProgress = JSON.parse(row.progress);
  return {
    id: row.id,
    title: row.title,
    state: row.state as BatchState,
    hindrance: storedHindrance(row, progress),
    progress,
    priority: row.priority,
    tags: row.tags,
    owner: row.owner,
    ...JSON.parse(row.description),
    retries: JSON.parse(row.retries),
    created_at: row.createdAt.toISOString(),
    started_at: row.startedAt?.toISOString(),
    finished_at: row.finishedAt?.toISOString(),
  };
}

function storedHindrance({ id, state, error }: BatchRow, { failed }: BatchProgress): Hindrance | undefined {
  if (state === 'paused') return { kind: 'paused', message: `Paused. Go on with: nmer resume ${id}` };
  if (state !== 'failed') return undefined;
  if (error !== null) return { kind: 'error', message: `${error} Go on with: nmer retry ${id}` };
  const count = failed === 1 ? '1 n-mer' : `${failed} n-mers`;
  return {
    kind: 'failed n-mers',
    message: `${count} failed. All others are kept. Try again, with other --scf settings if need be: nmer retry ${id}`,
  };
}
