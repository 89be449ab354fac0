import { existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { PGlite } from '@electric-sql/pglite';
import { PrismaPGlite } from 'pglite-prisma-adapter';
import { PrismaClient } from '../.generated/prisma/client.ts';
import type { Database } from './database.ts';
import { migrate } from './migrations.ts';

/** PGlite runs no background process, so its write-ahead log is only ever trimmed on request. */
const CHECKPOINT_MILLISECONDS = 30_000;

/** The operating system caches the files too, so Postgres's usual 128 MB of buffers would buy little. */
const OPTIONS = { startParams: [...PGlite.defaultStartParams, '-c', 'shared_buffers=16MB'] };

/** PGlite in a folder, which the caller has locked. It computes on the calling thread. */
export async function openEmbedded(folder: string): Promise<Database> {
  await createEmbedded(folder);
  const pglite = await PGlite.create(folder, OPTIONS);
  try {
    await migrate({
      script: (sql): Promise<unknown> => pglite.exec(sql),
      rows: async <Row>(sql: string): Promise<Row[]> => (await pglite.query<Row>(sql)).rows,
    });
  } catch (error) {
    await pglite.close();
    throw error;
  }
  const prisma = new PrismaClient({ adapter: new PrismaPGlite(pglite) });

  // One at a time, with a turn of the event loop between, so that an urgent query waits for one at most.
  let last: Promise<unknown> = Promise.resolve();
  const inBackground = <T>(operation: () => Promise<T>): Promise<T> => {
    const result = last.then(() => setImmediate()).then(operation);
    last = result.catch(() => undefined);
    return result;
  };
  const checkpoints = setInterval(
    () => void inBackground(() => pglite.exec('CHECKPOINT')),
    CHECKPOINT_MILLISECONDS,
  ).unref();

  return {
    prisma,
    attempt: <T>(operation: () => Promise<T>): Promise<T> => operation(),
    inBackground,
    async close(): Promise<void> {
      clearInterval(checkpoints);
      await inBackground(() => prisma.$disconnect().then(() => pglite.close()));
    },
  };
}

/** Whole or not at all: a start that is killed leaves no half-made database under the real name. */
export async function createEmbedded(folder: string): Promise<void> {
  if (existsSync(folder)) return;
  const partial = `${folder}.partial`;
  await rm(partial, { recursive: true, force: true });
  await (await PGlite.create(partial, OPTIONS)).close();
  await rename(partial, folder);
}
