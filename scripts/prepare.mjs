// npm runs this before it packs nmer: for `npm pack`, and in its own clone for an install from a git URL.
import { lstatSync, mkdirSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root, setUpPackage } from './set-up.mjs';

const { env } = process;

/**
 * In a global install from git, npm's inner install inherits `--global` and links its temporary clone where
 * the package belongs. The link would dangle once the clone is gone, so an empty folder takes its place.
 */
function undoLinkToClone() {
  const prefix = env.npm_config_global_prefix ?? env.npm_config_prefix;
  const place = join(prefix, 'lib', 'node_modules', 'nmer');
  if (!lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (realpathSync(place) !== realpathSync(root)) return;
  rmSync(place);
  mkdirSync(place);
}

// pnpm, which the set-up itself calls, runs this after each of its installs.
if (!/pnpm[^/]*$/.test(env.npm_execpath ?? '')) {
  const global = env.npm_config_global === 'true' || env.npm_config_location === 'global';
  if (global && env._PACOTE_NO_PREPARE_) undoLinkToClone();
  // These were meant for the install or the packing, and would misdirect pnpm.
  for (const name of ['global', 'location', 'prefix', 'dry_run', 'json', 'omit'])
    delete env[`npm_config_${name}`];
  setUpPackage();
}
