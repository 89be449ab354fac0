// Installs and builds whatever is missing or stale. It runs before anything is installed, so it uses
// Node alone, and it speaks only on standard error, which leaves standard output to results.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const manifest = JSON.parse(read('package.json'));
const SOURCES = [
  'apps',
  'examples',
  'packages',
  'scripts',
  'package.json',
  'pnpm-lock.yaml',
  'tsconfig.json',
];
const NOT_SOURCES = /\/(node_modules|dist|testing|fixtures)$|\.test\.tsx?$|^packages\/kernels\/native$/;
const PRODUCTS = ['dist/lib', 'dist/data', 'dist/native', 'packages/kernels/native'];
const STAMP = 'dist/.fingerprint';

export function setUp() {
  requireNode();
  const sources = fingerprint(SOURCES, NOT_SOURCES);
  const stamp = () =>
    [cpus()[0]?.model, process.env.CC, process.env.NMER_CFLAGS, sources, fingerprint(PRODUCTS)].join('\n');
  if (isInstalled() && read(STAMP) === stamp()) return;

  requireCompiler();
  build();
  writeFileSync(join(root, STAMP), stamp());
}

/** Makes `dist` fit to be packed. The machines that install it compile their own kernels. */
export function setUpPackage() {
  requireNode();
  build('--package');
}

function isInstalled() {
  return read('node_modules/.pnpm/lock.yaml') === read('pnpm-lock.yaml');
}

function build(...options) {
  if (!isInstalled()) {
    console.error('nmer: installing dependencies');
    const flags = ['--frozen-lockfile', '--prod=false', '--config.confirmModulesPurge=false'];
    run('Installing dependencies', pnpm('install', ...flags));
  }
  console.error('nmer: building');
  run('The build', [process.execPath, '--import', 'tsx', 'scripts/build/main.ts', ...options]);
}

/** The command line that runs the project's own version of pnpm. */
export function pnpm(...args) {
  return ['npx', '--yes', '--prefer-offline', manifest.packageManager, ...args];
}

/** Runs a command in the project's folder, and ends this process if it fails. */
export function run(step, [command, ...args], { stdout = process.stderr, env = {} } = {}) {
  const { status, signal, error } = spawnSync(command, args, {
    cwd: root,
    stdio: ['ignore', stdout, 'inherit'],
    env: { ...process.env, npm_config_update_notifier: 'false', ...env },
  });
  if (status !== 0) stop(`${step} failed (${error?.message ?? signal ?? 'see above'}).`);
}

function requireNode() {
  const least = manifest.engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(least, 'en', { numeric: true }) < 0) {
    stop(`Node ${least} or newer is needed, and this is Node ${process.versions.node}.`);
  }
}

function requireCompiler() {
  const compiler = process.env.CC || 'cc';
  if (spawnSync(`${compiler} --version`, { shell: true, stdio: 'ignore' }).status === 0) return;
  stop(
    `a C compiler is needed to build the integral kernels, and \`${compiler}\` does not run.\n` +
      'Install one (`apt install build-essential`, `dnf install gcc`, `xcode-select --install`), or name one in CC.',
  );
}

/** Changes whenever a file under `paths`, but for hidden ones, is added, removed or written. */
function fingerprint(paths, skipped) {
  const hash = createHash('sha256');
  const visit = (path) => {
    if (path.includes('/.') || skipped?.test(path)) return;
    const status = statSync(join(root, path), { throwIfNoEntry: false });
    if (status?.isDirectory()) {
      for (const name of readdirSync(join(root, path)).sort()) visit(join(path, name));
    } else if (status) {
      hash.update(`${path} ${status.size} ${status.mtimeMs}\n`);
    }
  };
  paths.forEach(visit);
  return hash.digest('hex');
}

function read(path) {
  return existsSync(join(root, path)) ? readFileSync(join(root, path), 'utf8') : undefined;
}

function stop(message) {
  console.error(`nmer: ${message}`);
  process.exit(1);
}
