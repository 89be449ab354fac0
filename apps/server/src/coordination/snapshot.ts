import type { Batch, Cluster } from '@nmer/client';
import type { WorkerReading } from './workforce.ts';

/** All that the coordinator knows and the database does not. The API answers from the latest. */
export interface Snapshot extends Omit<Cluster, 'workers'> {
  readonly running: readonly Batch[];
  readonly workers: readonly WorkerReading[];
  /** N-mers that teams have answered since the server started. */
  readonly answered: number;
  /** Rises with every change of a stored batch. */
  readonly revision: number;
}
