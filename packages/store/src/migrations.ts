import { readdirSync, readFileSync } from 'node:fs';
import { DatabaseRefused, type Session } from './database.ts';

const FOLDER = new URL('../migrations/', import.meta.url);

function migrationNames(): string[] {
  return readdirSync(FOLDER)
    .filter((name) => /^\d+_.*\.sql$/.test(name))
    .sort();
}

/** The number of migrations that a database has had. One from a later release is refused. */
export async function formatOf(session: Pick<Session, 'rows'>): Promise<number> {
  const names = migrationNames();
  const [{ version }] = await session.rows<{ version: number }>(
    'SELECT coalesce(max(version), 0) AS version FROM nmer_format',
  );
  if (version > names.length) {
    throw new DatabaseRefused(
      `The database is in format ${version}, but this nmer knows only up to format ${names.length}. Upgrade nmer.`,
    );
  }
  return version;
}

/** Brings a database to this release's format. */
export async function migrate(session: Session): Promise<void> {
  const names = migrationNames();
  await session.script(`CREATE TABLE IF NOT EXISTS nmer_format (
    version INTEGER PRIMARY KEY, applied_at TIMESTAMPTZ NOT NULL DEFAULT now())`);
  for (let next = await formatOf(session); next < names.length; next++) {
    const sql = readFileSync(new URL(names[next], FOLDER), 'utf8');
    await session.script(`${sql}\nINSERT INTO nmer_format (version) VALUES (${next + 1});`);
  }
}
