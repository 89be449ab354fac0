/** Every key that nmer keeps in Redis starts with `nmer:`. */
import type { Redis } from 'ioredis';
import type { Needs } from './announcements.ts';

export const RUNS_KEY = 'nmer:runs';
export const WORKERS_KEY = 'nmer:workers';

/** Channels are shared by all of a server's databases, so the name keeps them apart. */
export function newsChannel(database: number): string {
  return `nmer:news:${database}`;
}

export function drainKey(worker: string): string {
  return `nmer:drain:${worker}`;
}

export function runPrefix(run: string): string {
  return `nmer:run:${run}`;
}

export function laneName(lane: Needs): string {
  const avoid = lane.avoid === undefined ? [] : ['not', lane.avoid];
  return ['bundles', lane.memoryBytes, ...lane.libraries, ...avoid].join('-');
}

export async function deleteUnder(redis: Redis, prefix: string): Promise<void> {
  for await (const keys of redis.scanStream({ match: `${prefix}:*`, count: 1000 })) {
    if (keys.length > 0) await redis.unlink(keys);
  }
}
