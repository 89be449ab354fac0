import type { PrismaClient } from '../.generated/prisma/client.ts';

export type Prisma = PrismaClient;

/** One connection, for SQL that Prisma's client cannot send. */
export interface Session {
  /** Several statements, which succeed or fail together. */
  script(sql: string): Promise<unknown>;
  rows<Row>(sql: string): Promise<Row[]>;
}

/** A migrated database that no other server uses. */
export interface Database {
  readonly prisma: Prisma;
  /** Runs an operation, which must be harmless to repeat. Throws `DatabaseUnavailable` during an outage. */
  attempt<T>(operation: () => Promise<T>): Promise<T>;
  /** The same, for work that can wait for whatever is urgent. */
  inBackground<T>(operation: () => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

/** The database cannot be used as it was named. The message is fit to print. */
export class DatabaseRefused extends Error {
  override readonly name = 'DatabaseRefused';
}

/** The database does not answer now, and may later. */
export class DatabaseUnavailable extends Error {
  override readonly name = 'DatabaseUnavailable';
}
