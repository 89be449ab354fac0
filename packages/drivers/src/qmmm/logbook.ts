import { hash } from 'node:crypto';
import { breathe, type Result, type ResultLog, StepLogs, StorageError } from '@nmer/coordinator';
import { SNAPSHOT_VERSION } from '../dynamics/snapshot.ts';
import { ENTRY_VERSION, type Entry, packedEntry, unpackedEntry } from './entry.ts';

/** Entries are written and read in batches of about this many numbers. */
const NUMBERS_PER_BATCH = 500_000;
const MOST_PER_READ = 256;

/**
 * A trajectory in the result log. Every step leaves an entry, numbered from 0. The steps form blocks, each with
 * a scratch log that holds the checkpoint of its first step and the n-mers that lead from there to the next
 * block's. A run resumes from the last entry's checkpoint, and finds again every n-mer that was solved since.
 */
export class Logbook {
  private readonly log: ResultLog;
  private readonly name: string;
  private readonly stepsPerBlock: number;
  private readonly perRead: number;
  private readonly scratch: StepLogs;
  private waiting: Result[] = [];
  private waitingNumbers = 0;

  /** `name` must differ between any two trajectories that could differ. */
  constructor(log: ResultLog, name: string, stepsPerBlock: number, atomsPerFrame: number) {
    this.log = log;
    this.name = name;
    this.stepsPerBlock = stepsPerBlock;
    this.perRead = Math.min(MOST_PER_READ, Math.ceil(NUMBERS_PER_BATCH / (10 * atomsPerFrame)));
    this.scratch = new StepLogs(log, name, stepsPerBlock);
  }

  /** For the n-mers of this step. */
  logOf(index: number): ResultLog {
    return this.scratch.of(Math.max(0, index - 1));
  }

  beginsBlock(index: number): boolean {
    return index % this.stepsPerBlock === 0;
  }

  /** The checkpoint of the block that has this step. */
  async checkpoint(index: number): Promise<Entry | undefined> {
    const first = index - (index % this.stepsPerBlock);
    const [record] = await this.scratch.of(first).find([this.keyOf('checkpoint', first)]);
    if (record) await this.scratch.release(first);
    return unpackedEntry(record);
  }

  /** `whole` has every atom, and `kept` what the outputs need. */
  async add(index: number, whole: Entry, kept: Entry): Promise<void> {
    const outcome = packedEntry(kept);
    const begins = this.beginsBlock(index);
    // The checkpoint is written before its entry, and the block before is let go only after both.
    if (begins)
      await this.scratch
        .of(index)
        .append([{ key: this.keyOf('checkpoint', index), outcome: packedEntry(whole) }]);
    this.waiting.push({ key: this.keyOf('entry', index), outcome });
    this.waitingNumbers += outcome.frame?.length ?? 0;
    if (begins || this.waitingNumbers > NUMBERS_PER_BATCH) await this.flush();
    if (begins) await this.scratch.release(index);
  }

  close(): Promise<void> {
    return this.flush().finally(() => this.scratch.close());
  }

  /** The entries with these numbers, as far as none is missing. */
  async *recorded({ first, count, interval }: Span, signal: AbortSignal): AsyncGenerator<Entry> {
    for (let done = 0; done < count; done += this.perRead) {
      const length = Math.min(this.perRead, count - done);
      const keys = Array.from({ length }, (_, at) => this.keyOf('entry', first + interval * (done + at)));
      for (const record of await this.log.find(keys)) {
        const entry = unpackedEntry(record);
        if (!entry) return;
        yield entry;
      }
      await breathe();
      signal.throwIfAborted();
    }
  }

  /** The entries with these numbers, all of which have been written. */
  async *read(span: Span, signal: AbortSignal): AsyncGenerator<Entry> {
    let missing = span.count;
    for await (const entry of this.recorded(span, signal)) {
      missing--;
      yield entry;
    }
    if (missing > 0)
      throw new StorageError('A stored step is gone or damaged. Run again to compute it anew.');
  }

  private async flush(): Promise<void> {
    const { waiting } = this;
    [this.waiting, this.waitingNumbers] = [[], 0];
    if (waiting.length > 0) await this.log.append(waiting);
  }

  private keyOf(kind: string, index: number): string {
    return hash(
      'sha256',
      JSON.stringify([kind, ENTRY_VERSION, SNAPSHOT_VERSION, this.name, index]),
      'hex',
    ).slice(0, 32);
  }
}

/** `count` numbers from `first` on, `interval` apart. */
export interface Span {
  readonly first: number;
  readonly count: number;
  readonly interval: number;
}
