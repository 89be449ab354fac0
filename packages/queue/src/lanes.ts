/** A run's BullMQ queues: one for each kind of worker that its bundles need. */
import { Queue } from 'bullmq';
import type { Needs } from './announcements.ts';
import type { JobData } from './jobs.ts';
import { deleteUnder, laneName, runPrefix } from './keys.ts';
import type { Link } from './link.ts';

export interface Outgoing {
  readonly bundle: string;
  readonly jobId: string;
  readonly data: JobData;
}

/** For each job that Redis holds, how many workers have been lost with it. */
export type Survey = ReadonlyMap<string, { readonly active: boolean; readonly workersLost: number }>;

/** BullMQ's fields for a job's name and its count of stalls. Reading the job would fetch its data too. */
const SURVEYED_FIELDS = ['name', 'stc'];

export class Lanes {
  readonly #link: Link;
  readonly #run: string;
  readonly #onOpened: () => void;
  readonly #open = new Map<string, { needs: Needs; queue: Queue<JobData> }>();
  /** A lane may open again under its old name, so nothing is added while keys are being deleted. */
  #deleting: Promise<void> = Promise.resolve();

  constructor(link: Link, run: string, onOpened: () => void) {
    this.#link = link;
    this.#run = run;
    this.#onOpened = onOpened;
  }

  list(): Needs[] {
    return [...this.#open.values()].map(({ needs }) => needs);
  }

  /** A job that Redis refuses is missing from the next survey, like any other that was lost. */
  async add(lane: Needs, { bundle, jobId, data }: Outgoing): Promise<void> {
    await this.#deleting;
    await this.#queue(lane).add(bundle, data, { jobId, removeOnComplete: true }).catch(this.#link.report);
  }

  /** Removes a waiting job, or tells the worker that has it to stop. */
  async withdraw(lane: Needs, job: string): Promise<void> {
    const removed = await this.#open.get(laneName(lane))?.queue.remove(job).catch(this.#link.report);
    if (!removed) await this.#link.broadcast({ about: 'withdrawn', run: this.#run, job });
  }

  async survey(): Promise<Survey> {
    const jobs = new Map<string, { active: boolean; workersLost: number }>();
    for (const { queue } of [...this.#open.values()]) {
      // One transaction, so that a job moving between the lists is seen in one of them.
      const lists = this.#link.redis.multi().lrange(queue.keys.wait, 0, -1).lrange(queue.keys.active, 0, -1);
      const [waiting, active] = repliesOf<string[]>(await lists.exec());
      const ids = [...waiting, ...active];
      const reads = this.#link.redis.pipeline(
        ids.map((id) => ['hmget', queue.toKey(id), ...SURVEYED_FIELDS]),
      );
      for (const [index, [name, stalls]] of repliesOf<(string | null)[]>(await reads.exec()).entries()) {
        if (name !== null)
          jobs.set(ids[index], { active: index >= waiting.length, workersLost: Number(stalls) });
      }
    }
    return jobs;
  }

  /** Closes the lanes that `unwanted` picks, and deletes their keys. */
  async retire(unwanted: (lane: Needs) => boolean): Promise<void> {
    const retired = [...this.#open].filter(([, { needs }]) => unwanted(needs));
    for (const [name] of retired) this.#open.delete(name);
    this.#deleting = this.#delete(retired.map(([, { queue }]) => queue)).catch(this.#link.report);
    await this.#deleting;
  }

  async #delete(queues: readonly Queue<JobData>[]): Promise<void> {
    for (const queue of queues) {
      await queue.close();
      await deleteUnder(this.#link.redis, queue.qualifiedName);
    }
  }

  #queue(needs: Needs): Queue<JobData> {
    const name = laneName(needs);
    const known = this.#open.get(name);
    if (known !== undefined) return known.queue;
    const queue = new Queue<JobData>(name, {
      connection: this.#link.redis,
      prefix: runPrefix(this.#run),
      skipVersionCheck: true,
      streams: { events: { maxLen: 1 } },
    });
    this.#open.set(name, { needs, queue: queue.on('error', this.#link.report) });
    this.#onOpened();
    return queue;
  }
}

function repliesOf<T>(replies: [Error | null, unknown][] | null): T[] {
  return (replies ?? []).map(([error, reply]) => {
    if (error !== null) throw error;
    return reply as T;
  });
}
