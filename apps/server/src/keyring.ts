import { hash, randomBytes } from 'node:crypto';
import type { Identity, NewToken, Role, TokenList } from '@nmer/client';
import type { Store, TokenRow } from '@nmer/store';
import { Refusal } from './refusal.ts';

/** The name under which the administrator's own token acts, be it from the environment or made at first start. */
const ADMIN = 'admin';

/** A made token has 192 random bits, so a fast hash hides it as well as a slow one would. */
const hashOf = (token: string): string => hash('sha256', token);

/** The tokens. One server has the database, so its copy in memory is exact, and outlasts an outage. */
export class Keyring {
  readonly #store: Store;
  readonly #adminHash: string | undefined;
  #rows: TokenRow[] = [];

  /** `adminToken` is never stored, and takes the place of any stored token named `admin`. */
  constructor(store: Store, adminToken: string | undefined) {
    this.#store = store;
    this.#adminHash = adminToken && hashOf(adminToken);
  }

  /** Returns a new token if nobody could administer the server otherwise. */
  async open(): Promise<string | undefined> {
    if (this.#adminHash) await this.#store.deleteToken(ADMIN);
    this.#rows = await this.#store.listTokens();
    if (this.#adminHash || this.#rows.some(({ role }) => role === 'admin')) return undefined;
    return (await this.create({ name: ADMIN, role: 'admin' })).token;
  }

  identify(token: string): Identity | undefined {
    const given = hashOf(token);
    if (given === this.#adminHash) return { name: ADMIN, role: 'admin' };
    const row = this.#rows.find((known) => known.hash === given);
    return row && { name: row.name, role: row.role as Role };
  }

  list(): TokenList {
    return { tokens: this.#rows.map(shown).sort((a, b) => (a.name < b.name ? -1 : 1)) };
  }

  async create({ name, role }: Identity): Promise<NewToken> {
    if (name === ADMIN && (this.#adminHash || role !== 'admin')) {
      throw new Refusal(409, `The name ${ADMIN} is the administrator's. Choose another.`);
    }
    const token = `nmer_${randomBytes(24).toString('base64url')}`;
    const row = { name, role, hash: hashOf(token), createdAt: new Date() };
    if (!(await this.#store.createToken(row))) {
      throw new Refusal(409, `A token is already named ${name}. Revoke it first, or choose another name.`);
    }
    this.#rows.push(row);
    return { ...shown(row), token };
  }

  async revoke(name: string): Promise<void> {
    if (!this.#rows.some((row) => row.name === name)) {
      const cure =
        name === ADMIN ? 'Restart the server with another NMER_TOKEN.' : 'nmer token list names them.';
      throw new Refusal(404, `No stored token is named ${name}. ${cure}`);
    }
    await this.#store.deleteToken(name);
    this.#rows = this.#rows.filter((row) => row.name !== name);
  }
}

function shown({ name, role, createdAt }: TokenRow): TokenList['tokens'][number] {
  return { name, role: role as Role, created_at: createdAt.toISOString() };
}
