import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import pg from 'pg';
import { DatabaseRefused } from './database.ts';

/** "nmer" in ASCII. */
const LOCK = 0x6e6d6572;
const RENEWAL_MILLISECONDS = 500;

/** Long enough for Postgres to notice that the server before this one was killed. */
const TAKEOVER_ATTEMPTS = 6;

/** A renewal that takes longer means a Postgres that is frozen or cut off, though its connections stand. */
const SILENT_SECONDS = 5;

/** With these, Postgres drops the session of a vanished host within half a minute. */
const KEEPALIVE =
  'SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3';

/**
 * The right to coordinate a database's batches: an advisory lock, which ends with its session. The
 * holder's name in `nmer_lease` outlives a restart of Postgres, and tells whether another server came between.
 */
export class Lease {
  readonly #config: pg.ClientConfig;
  readonly #holder = `process ${process.pid} on ${hostname()} (${randomUUID()})`;
  readonly #released = new AbortController();
  #session: pg.Client | undefined;
  /** Of the renewal under way. Counting ticks, not the clock, forgives a thread that was busy or suspended. */
  #waitedSeconds = 0;

  constructor(config: pg.ClientConfig) {
    this.#config = config;
  }

  /** Whether Postgres has lately confirmed it. */
  get held(): boolean {
    return this.#session !== undefined && this.#waitedSeconds < SILENT_SECONDS;
  }

  /** Returns the session that holds the lock. `onLost` is called if another server ever takes over. */
  async acquire(onLost: (message: string) => void): Promise<pg.Client> {
    const session = await this.#connect();
    try {
      for (let attempt = 1; !(await tryLock(session)); attempt++) {
        if (attempt === TAKEOVER_ATTEMPTS) {
          throw new DatabaseRefused(
            `Another server uses this database: ${shown(await holderOf(session))}. Stop it, or name another database.`,
          );
        }
        await setTimeout(RENEWAL_MILLISECONDS);
      }
      await session.query(
        'CREATE TABLE IF NOT EXISTS nmer_lease (one INTEGER PRIMARY KEY, holder TEXT NOT NULL)',
      );
      await session.query(
        'INSERT INTO nmer_lease VALUES (1, $1) ON CONFLICT (one) DO UPDATE SET holder = $1',
        [this.#holder],
      );
    } catch (error) {
      await session.end();
      throw error;
    }
    this.#session = session;
    void this.#keep(onLost);
    return session;
  }

  async release(): Promise<void> {
    this.#released.abort();
    await this.#drop();
  }

  async #keep(onLost: (message: string) => void): Promise<void> {
    const { signal } = this.#released;
    while (await setTimeout(RENEWAL_MILLISECONDS, true, { signal }).catch(() => false)) {
      const ticks = setInterval(() => this.#waitedSeconds++, 1000).unref();
      const holder = await this.#renew().catch(() => this.#drop().then(() => this.#holder));
      clearInterval(ticks);
      this.#waitedSeconds = 0;
      if (holder === this.#holder) continue;
      await this.release();
      onLost(`Another server has taken over the database: ${shown(holder)}. This one stops.`);
    }
    await this.#drop();
  }

  /** Takes the lock again if it was lost, and returns who holds the lease. */
  async #renew(): Promise<string> {
    if (this.#session) return holderOf(this.#session);
    const session = await this.#connect();
    try {
      const locked = await tryLock(session);
      const holder = await holderOf(session);
      if (locked && holder === this.#holder) this.#session = session;
      return holder;
    } finally {
      if (this.#session !== session) await session.end();
    }
  }

  async #connect(): Promise<pg.Client> {
    const session = new pg.Client(this.#config);
    session.on('error', () => this.#session === session && void this.#drop());
    await session.connect();
    await session.query(KEEPALIVE);
    return session;
  }

  async #drop(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.end();
  }
}

async function tryLock(session: pg.Client): Promise<boolean> {
  return (await session.query('SELECT pg_try_advisory_lock($1) AS locked', [LOCK])).rows[0].locked;
}

async function holderOf(session: pg.Client): Promise<string> {
  return (await session.query('SELECT holder FROM nmer_lease')).rows[0]?.holder ?? 'an unknown process';
}

function shown(holder: string): string {
  return holder.replace(/ \(.*\)$/, '');
}
