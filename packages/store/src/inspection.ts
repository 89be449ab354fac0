import pg from 'pg';
import { DatabaseRefused } from './database.ts';
import { formatOf } from './migrations.ts';
import { placeOf } from './postgres.ts';

const PATIENCE_MILLISECONDS = 5000;

const FACTS = `SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
  to_regclass('nmer_format') IS NOT NULL AS used,
  has_schema_privilege(current_schema(), 'CREATE') AND NOT pg_is_in_recovery() AS writable`;

/** Describes a Postgres that is fit for the store, or throws what is wrong and the cure. It neither writes nor takes the lease. */
export async function inspectDatabase(url: string): Promise<string> {
  const place = placeOf(url);
  const client = new pg.Client({
    connectionString: url,
    connectionTimeoutMillis: PATIENCE_MILLISECONDS,
    query_timeout: PATIENCE_MILLISECONDS,
  }).on('error', () => {});
  const rows = async <Row>(sql: string): Promise<Row[]> => (await client.query(sql)).rows;
  try {
    await client.connect();
    const [{ version, used, writable }] = await rows<{ version: string; used: boolean; writable: boolean }>(
      FACTS,
    );
    const server = `Postgres ${version} at ${place}`;
    if (!writable) {
      throw new DatabaseRefused(
        `${server} lets this user create no tables. Name a primary, and a database that the user owns.`,
      );
    }
    return `${server}, ${used ? `in format ${await formatOf({ rows })}` : 'not used by nmer yet'}`;
  } catch (error) {
    if (error instanceof DatabaseRefused) throw error;
    const { message, code } = error as NodeJS.ErrnoException;
    throw new DatabaseRefused(
      `${place} cannot be used (${message || code}). Start Postgres, or check the URL's host, user, password and name.`,
    );
  } finally {
    await client.end();
  }
}
