import { setTimeout } from 'node:timers/promises';
import type { Hindrance } from '@nmer/client';
import { isNamed } from '../threads/rpc.ts';

const RETRY_MILLISECONDS = 500;

/** Waits out the database's absences, and knows when one is going on. */
export class Outages {
  readonly #say: (message: string) => void;
  #waiting = 0;
  #message = '';

  constructor(say: (message: string) => void) {
    this.#say = say;
  }

  get hindrance(): Hindrance | undefined {
    return this.#waiting > 0 ? { kind: 'database', message: this.#message } : undefined;
  }

  /** Notices an outage in which operations hang rather than fail. It ends only with `signal`. */
  async watch(requirePresence: () => Promise<void>, signal: AbortSignal): Promise<void> {
    while (await setTimeout(RETRY_MILLISECONDS, true, { signal }).catch(() => false)) {
      await this.outlast(requirePresence, signal).catch(() => undefined);
    }
  }

  /** Repeats an operation until the database takes it, or `signal` aborts. */
  async outlast<T>(operation: () => Promise<T>, signal: AbortSignal): Promise<T> {
    let counted = false;
    try {
      for (;;) {
        try {
          return await operation();
        } catch (error) {
          if (!isNamed(error, 'DatabaseUnavailable')) throw error;
          this.#message = error.message;
          if (!counted && this.#waiting++ === 0) this.#say(error.message);
          counted = true;
        }
        await setTimeout(RETRY_MILLISECONDS);
        signal.throwIfAborted();
      }
    } finally {
      if (counted) this.#waiting--;
    }
  }
}
