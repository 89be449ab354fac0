import type { RetryScf } from '@nmer/client';
import { UsageRefused } from './exit.ts';

/** Reads the `--scf KEY=VALUE` flags. Their schema is loaded only if there are any. */
export async function retryScfOf(settings: readonly string[]): Promise<RetryScf> {
  const { retryScfSchema } = await import('@nmer/client/api');
  const { data, error } = retryScfSchema.safeParse(Object.fromEntries(settings.map(entryOf)));
  if (data) return data;
  const keys = Object.keys(retryScfSchema.shape).join(', ');
  const faults = error.issues.map(({ path: [key], message }) =>
    key === undefined ? `--scf: ${message}. The keys are ${keys}.` : `--scf ${String(key)}: ${message}.`,
  );
  throw new UsageRefused(faults.join('\n'));
}

function entryOf(setting: string): [string, unknown] {
  const [, key, text] = /^(\w+)=(.+)$/.exec(setting) ?? [];
  if (!key) throw new UsageRefused('Write each --scf as KEY=VALUE, such as --scf max_iters=200.');
  if (text === 'true' || text === 'false') return [key, text === 'true'];
  return [key, Number.isFinite(Number(text)) ? Number(text) : text];
}
