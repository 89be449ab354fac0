import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';

/** A URL, password or certificate that waiting will not put right. Never holds the password. */
export class RedisAddressError extends Error {
  override readonly name = 'RedisAddressError';
}

export interface Address {
  readonly options: Pick<RedisOptions, 'host' | 'port' | 'db' | 'username' | 'password' | 'tls'>;
  /** The URL without its credentials. */
  readonly shown: string;
}

const DEFAULT_PORT = 6379;

const MALFORMED =
  'The Redis URL must look like redis://[[user]:password@]host[:port][/database], or rediss://… for TLS. ' +
  'Percent-encode any of % / ? # @ in the password.';

function decoded(component: string): string | undefined {
  try {
    return decodeURIComponent(component) || undefined;
  } catch {
    throw new RedisAddressError(MALFORMED);
  }
}

export function parseAddress(text: string): Address {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const wellFormed = url && /^rediss?:$/.test(url.protocol) && url.hostname && /^\/?\d*$/.test(url.pathname);
  if (!wellFormed || url.search || url.hash) throw new RedisAddressError(MALFORMED);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const serverName = isIP(host) ? {} : { servername: host };
  return {
    options: {
      host,
      port: Number(url.port || DEFAULT_PORT),
      db: Number(url.pathname.slice(1)),
      username: decoded(url.username),
      password: decoded(url.password),
      tls: url.protocol === 'rediss:' ? serverName : undefined,
    },
    shown: `${url.protocol}//${url.host}${url.pathname}`,
  };
}

const CURES: readonly (readonly [RegExp, string])[] = [
  [/WRONGPASS|NOAUTH|invalid password/i, 'Give its password in the URL: redis://:PASSWORD@host:port.'],
  [/certificate/i, "Name the host as its certificate does, and its authority's file in NODE_EXTRA_CA_CERTS."],
  [/DB index/i, 'Use a database number that it has.'],
  [/protected mode/i, 'Give it a password, or it accepts only its own machine.'],
];

/** The error to stop with, if a first connection failed for a reason that will not pass. */
export function refusal(address: Address, reason: string): RedisAddressError | undefined {
  const cure = CURES.find(([symptom]) => symptom.test(reason))?.[1];
  if (cure === undefined) return undefined;
  return new RedisAddressError(`Cannot use Redis at ${address.shown} (${reason}). ${cure}`);
}
