import { hash } from 'node:crypto';
import { breathe, type ResultLog, StorageError } from '@nmer/coordinator';
import type { RunOptions } from '../driver.ts';
import { branchFinder, keysByAttempt } from '../retry-keys.ts';
import { packed, SNAPSHOT_VERSION, type Snapshot, unpacked } from './snapshot.ts';

/** About how many atoms' worth of snapshots are read at once. */
const ATOMS_PER_READ = 20_000;
const MOST_PER_READ = 256;

/** One trajectory's snapshots, kept in the result log and numbered from 0. None stays in memory. */
export class SnapshotLog {
  private readonly log: ResultLog;
  private readonly retries: RunOptions['retries'];
  private readonly name: string;
  private readonly perRead: number;

  /** `name` must differ between any two trajectories that could differ. */
  constructor({ log, retries }: RunOptions, name: string, atoms: number) {
    this.log = log;
    this.retries = retries;
    this.name = name;
    this.perRead = Math.min(MOST_PER_READ, Math.ceil(ATOMS_PER_READ / atoms));
  }

  /** Resolves once the snapshot would survive a crash. */
  write(index: number, snapshot: Snapshot): Promise<void> {
    const [key] = this.keysOf(index).slice(-1);
    return this.log.append([{ key, outcome: packed(snapshot) }]);
  }

  /** The first `count` snapshots, as far as none is missing. */
  async *recorded(count: number, signal: AbortSignal): AsyncGenerator<Snapshot> {
    const find = branchFinder(this.log);
    for (let first = 0; first < count; first += this.perRead) {
      const keys = Array.from({ length: Math.min(this.perRead, count - first) }, (_, at) =>
        this.keysOf(first + at),
      );
      for (const record of await find(keys)) {
        const snapshot = record && unpacked(record);
        if (!snapshot) return;
        yield snapshot;
        await breathe();
        signal.throwIfAborted();
      }
    }
  }

  /** The first `count` snapshots, all of which have been written. */
  async *read(count: number, signal: AbortSignal): AsyncGenerator<Snapshot> {
    let found = 0;
    for await (const snapshot of this.recorded(count, signal)) {
      found++;
      yield snapshot;
    }
    if (found < count)
      throw new StorageError(`Stored frame ${found} is gone or damaged. Run again to compute it anew.`);
  }

  private keysOf(index: number): string[] {
    const key = hash('sha256', JSON.stringify(['snapshot', SNAPSHOT_VERSION, this.name, index]), 'hex');
    return keysByAttempt(key.slice(0, 32), this.retries);
  }
}
