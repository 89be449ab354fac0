/** Bundles the dashboard for browsers, unless nothing that went into it has changed. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build, type Metafile } from 'esbuild';
import { ASSETS } from './contents.ts';
import { publish } from './publish.ts';

const HOME = 'apps/dashboard';
const PAGE = join(HOME, 'src/index.html');
const STAMP = join(HOME, '.generated/stamp.json');
const BUNDLES = join(ASSETS.dashboard, 'assets');
const ENTRIES = ['main.tsx', 'icon.svg'].map((name) => join(HOME, 'src', name));

export async function buildDashboard(): Promise<void> {
  const examples = readdirSync('examples').filter((name) => name.endsWith('.json'));
  const timesOf = (paths: readonly string[]): string =>
    JSON.stringify([examples, paths.map((path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs)]);
  const last = existsSync(STAMP) && JSON.parse(readFileSync(STAMP, 'utf8'));
  if (last && last.times === timesOf(last.sources) && existsSync(ASSETS.dashboard)) return;

  const texts = examples.map((name) => ({ name, text: readFileSync(join('examples', name), 'utf8') }));
  const { metafile, outputFiles } = await build({
    entryPoints: ENTRIES,
    outdir: BUNDLES,
    publicPath: '/assets',
    entryNames: '[name]-[hash]',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    jsx: 'automatic',
    mainFields: ['browser', 'module', 'main'],
    // Only code that is shaken out imports these.
    external: ['node:*'],
    loader: { '.woff2': 'file', '.svg': 'copy' },
    define: { EXAMPLES_JSON: JSON.stringify(JSON.stringify(texts)) },
    metafile: true,
    write: false,
    logLevel: 'warning',
  });

  for (const { path, contents } of outputFiles) publish(path, contents);
  publish(join(ASSETS.dashboard, 'index.html'), Buffer.from(pageOf(metafile)));
  const current = new Set(outputFiles.map(({ path }) => basename(path)));
  for (const name of readdirSync(BUNDLES)) {
    if (!current.has(name) && !name.startsWith('.')) rmSync(join(BUNDLES, name), { force: true });
  }

  const own = [
    PAGE,
    'scripts/build/dashboard.ts',
    'pnpm-lock.yaml',
    ...examples.map((name) => join('examples', name)),
  ];
  const sources = [...own, ...Object.keys(metafile.inputs).filter((path) => !path.includes('node_modules'))];
  mkdirSync(join(HOME, '.generated'), { recursive: true });
  writeFileSync(STAMP, JSON.stringify({ sources, times: timesOf(sources) }));
}

/** `/assets/main.js` becomes `/assets/main-HASH.js`. */
function pageOf({ outputs }: Metafile): string {
  const names = Object.keys(outputs).map((path) => basename(path));
  return readFileSync(PAGE, 'utf8').replace(
    /(?<=\/assets\/)(\w+)(\.\w+)/g,
    (plain, stem, ending) =>
      names.find((name) => name.startsWith(`${stem}-`) && name.endsWith(ending)) ?? plain,
  );
}
