/** The link that the server prints. Tokens are stored only as hashes, so it holds a key that is traded for a new one. */
import { hash, randomBytes } from 'node:crypto';
import * as z from 'zod';
import { API, type App } from '../http/route.ts';
import type { Keyring } from '../keyring.ts';
import { Refusal } from '../refusal.ts';

const KEY_MILLISECONDS = 12 * 3600_000;

/** Returns the link's path. The key stands after `#`, which browsers send to no server or proxy. */
export function offerSignIn(app: App, keyring: Keyring): string {
  const key = randomBytes(24).toString('base64url');
  const expiry = Date.now() + KEY_MILLISECONDS;
  app.post(`${API}/dashboard/sign-in`, {
    config: { role: 'none' },
    schema: { hide: true, body: z.strictObject({ key: z.string() }) },
    handler: ({ body }) => {
      if (hash('sha256', body.key) !== hash('sha256', key) || Date.now() > expiry) {
        throw new Refusal(
          401,
          'This link has expired. Use the one from the latest start of nmer serve, or a token.',
        );
      }
      return keyring.create({ name: `browser-${randomBytes(3).toString('hex')}`, role: 'admin' });
    },
  });
  return `/#key=${key}`;
}
