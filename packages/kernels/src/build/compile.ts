import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { generateSources } from '../generate/sources.ts';
import { targetOf } from '../generate/target.ts';
import { chosenFlags } from '../location.ts';

const COMMON_FLAGS = [
  '-O2',
  '-std=gnu11',
  '-fPIC',
  '-fvisibility=hidden',
  '-ffp-contract=fast',
  '-fno-math-errno',
];
const HAND_WRITTEN = new URL('../../c/', import.meta.url);

async function compiler(args: readonly string[], cwd?: string): Promise<string> {
  const [command, ...options] = (process.env.CC ?? 'cc').trim().split(/\s+/);
  return (await promisify(execFile)(command, [...options, ...args], { cwd })).stdout;
}

async function readSources(macros: string): Promise<Map<string, string>> {
  const sources = generateSources(targetOf(macros));
  for (const name of (await readdir(HAND_WRITTEN)).sort()) {
    sources.set(name, await readFile(new URL(name, HAND_WRITTEN), 'utf8'));
  }
  return sources;
}

function digest(parts: readonly string[]): string {
  return createHash('sha256').update(parts.join('\0')).digest('hex').slice(0, 20);
}

/** Compiles each unit whose object is not in `cache` yet, the largest first, and names all objects. */
async function compileUnits(
  sources: ReadonlyMap<string, string>,
  recipe: readonly string[],
  flags: readonly string[],
  folder: string,
  cache: string,
): Promise<string[]> {
  const headers = [...sources].filter(([name]) => name.endsWith('.h')).map(([, text]) => text);
  const units = [...sources]
    .filter(([name]) => name.endsWith('.c'))
    .map(([name, text]) => ({
      name,
      text,
      object: join(cache, `${digest([...recipe, ...headers, text])}.o`),
    }));
  const waiting = units
    .filter(({ object }) => !existsSync(object))
    .sort((a, b) => a.text.length - b.text.length);
  const { include_dir: nodeApi } = createRequire(import.meta.url)('node-api-headers');
  const compileNext = async (): Promise<void> => {
    for (let unit = waiting.pop(); unit; unit = waiting.pop()) {
      // Straight-line code is already in order; gcc's vectoriser and renaming would only spend time on it.
      const tuning = unit.text.includes('routines.h') ? ['-fno-tree-vectorize'] : ['-O3'];
      await compiler([...flags, ...tuning, '-I', nodeApi, '-c', unit.name, '-o', `${unit.name}.o`], folder);
      await rename(join(folder, `${unit.name}.o`), unit.object);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, compileNext));
  return units.map(({ object }) => object);
}

/** Builds the addon at `path` unless it is current. It appears whole, so builds and runs may overlap. */
export async function buildAddon(path: string, onStart: (lanes: number) => void): Promise<void> {
  const native = process.arch === 'x64' ? '-march=native' : '-mcpu=native';
  const flags = [...COMMON_FLAGS, ...(chosenFlags() ?? [native])];
  const predefined = await compiler([...flags, '-dM', '-E', '-x', 'c', '/dev/null']);
  const macros = predefined.split('\n').sort().join('\n');
  const sources = await readSources(macros);
  const recipe = [...flags, macros];
  const version = digest([...recipe, ...sources.values()]);
  const stamp = `${path}.version`;
  if (existsSync(path) && (await readFile(stamp, 'utf8').catch(() => '')) === version) return;

  onStart(targetOf(macros).lanes);
  const cache = join(dirname(path), '../.objects');
  await mkdir(cache, { recursive: true });
  await mkdir(dirname(path), { recursive: true });
  const folder = await mkdtemp(join(cache, 'build-'));
  try {
    for (const [name, text] of sources) await writeFile(join(folder, name), text);
    const objects = await compileUnits(sources, recipe, flags, folder, cache);
    const lateBinding = process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : [];
    await compiler(
      [...flags, '-shared', '-pthread', ...lateBinding, ...objects, '-lm', '-ldl', '-o', 'addon'],
      folder,
    );
    await rename(join(folder, 'addon'), path);
    await writeFile(stamp, version);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
