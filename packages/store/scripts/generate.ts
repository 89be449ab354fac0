/** Generates Prisma's client, and gathers the files that PGlite loads from beside its code. */
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const home = fileURLToPath(new URL('..', import.meta.url));
const { resolve } = createRequire(import.meta.url);
const prisma = resolve('prisma/build/index.js');
const pglite = dirname(resolve('@electric-sql/pglite'));

// The paths name the packages' versions.
const stamp = [prisma, pglite, readFileSync(join(home, 'schema.prisma'), 'utf8')].join('\n');
const stampPath = join(home, '.generated/stamp');

if (!existsSync(stampPath) || readFileSync(stampPath, 'utf8') !== stamp) {
  // Generating needs no schema engine, but Prisma downloads one unless it is given some program.
  const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
  execFileSync(process.execPath, [prisma, 'generate', '--no-hints'], { cwd: home, env, stdio: 'pipe' });
  mkdirSync(join(home, '.generated/pglite'), { recursive: true });
  for (const name of ['pglite.wasm', 'pglite.data', 'initdb.wasm']) {
    copyFileSync(join(pglite, name), join(home, '.generated/pglite', name));
  }
  writeFileSync(stampPath, stamp);
}
