import { readdirSync, readFileSync } from 'node:fs';
import { DatabaseRefused, type Session } from './database.ts';

const FOLDER = new URL('../migrations/', import.meta.url);

/** Brings a database to this release's format, whose version is the number of migrations. */
export async function migrate(session: Session): Promise<void> {
  const names = readdirSync(FOLDER)
    .filter((name) => /^\d+_.*\.sql$/.test(name))
    .sort();
  await session.script(`CREATE TABLE IF NOT EXISTS nmer_format (
    version INTEGER PRIMARY KEY, applied_at TIMESTAMPTZ NOT NULL DEFAULT now())`);
  const [{ version }] = await session.rows<{ version: number }>(
    'SELECT coalesce(max(version), 0) AS version FROM nmer_format',
  );
  if (version > names.length) {
    throw new DatabaseRefused(
      `The database is in format ${version}, but this nmer knows only up to format ${names.length}. Upgrade nmer.`,
    );
  }
  for (let next = version; next < names.length; next++) {
    const sql = readFileSync(new URL(names[next], FOLDER), 'utf8');
    await session.script(`${sql}\nINSERT INTO nmer_format (version) VALUES (${next + 1});`);
  }
}
