import { setTimeout } from 'node:timers/promises';
import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import { PrismaClient } from '../.generated/prisma/client.ts';
import { type Database, DatabaseRefused, DatabaseUnavailable } from './database.ts';
import { Lease } from './lease.ts';
import { migrate } from './migrations.ts';

export interface PostgresOptions {
  readonly url: string;
  say(message: string): void;
  /** Another server has the database now. No operation succeeds after this. */
  onLeaseLost(message: string): void;
}

const CONNECTIONS = 10;

/** Failures to connect that pass by themselves: nothing listens yet, or Postgres is starting or stopping. */
const PASSING = ['ECONNREFUSED', 'ECONNRESET', 'ETIMEDOUT', 'EAI_AGAIN', '57P03'];

/** A Postgres server, under this process's lease. One that is not up yet is waited for. */
export async function openPostgres(options: PostgresOptions): Promise<Database> {
  const place = placeOf(options.url);
  const config = {
    connectionString: options.url,
    application_name: 'nmer',
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
  const lease = new Lease(config);
  try {
    const session = await acquire(lease, place, options);
    await migrate({
      script: (sql): Promise<unknown> => session.query(sql),
      rows: async <Row>(sql: string): Promise<Row[]> => (await session.query(sql)).rows,
    });
    // A renewal of the lease may have waited behind a long migration. This waits behind that.
    await session.query('SELECT 1');
  } catch (error) {
    await lease.release();
    if (error instanceof DatabaseRefused) throw error;
    const cause = error instanceof Error ? error.message : error;
    throw new DatabaseRefused(
      `Postgres at ${place} cannot be used: ${cause}. Check the URL, and that its user may create tables.`,
    );
  }
  const prisma = new PrismaClient({ adapter: new PrismaPg({ ...config, max: CONNECTIONS }) });
  const answers = (): Promise<boolean> => prisma.$queryRaw`SELECT 1`.then(Boolean, () => false);
  const outage = (): Error =>
    new DatabaseUnavailable(`Postgres at ${place} is unreachable. Work goes on by itself once it is back.`);

  // A failure is the operation's own only if it recurs while Postgres answers.
  const attempt = async <T>(operation: () => Promise<T>, repeats = 1): Promise<T> => {
    if (!lease.held) throw outage();
    try {
      return await operation();
    } catch (error) {
      if (!(await answers()) || !lease.held) throw outage();
      if (repeats === 0) throw error;
      return attempt(operation, repeats - 1);
    }
  };
  return {
    prisma,
    attempt,
    inBackground: attempt,
    close: (): Promise<void> => prisma.$disconnect().finally(() => lease.release()),
  };
}

async function acquire(lease: Lease, place: string, options: PostgresOptions): Promise<pg.Client> {
  for (let said = false; ; said = true) {
    try {
      return await lease.acquire(options.onLeaseLost);
    } catch (error) {
      if (!PASSING.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      if (!said) options.say(`Waiting for Postgres at ${place}.`);
      await setTimeout(500);
    }
  }
}

/** Host, port and database, without the password. */
export function placeOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^postgres(ql)?:$/.test(url.protocol)) return `${url.host}${url.pathname}`;
  throw new DatabaseRefused('The database URL is not of the form postgresql://USER:PASSWORD@HOST:PORT/NAME.');
}
