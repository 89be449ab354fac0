import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addonIn } from '../location.ts';
import { buildOnce } from './first-use.ts';

/** A compiler that only notes what it is asked to make. */
const IMITATION = `for last; do :; done
case " $* " in *" -o "*) echo "$last" >> "$0.log"; echo made > "$last" ;; esac`;

function machine(script = IMITATION) {
  const folder = mkdtempSync(join(tmpdir(), 'nmer-kernels-'));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true, force: true });
  });
  writeFileSync(join(folder, 'cc'), script);
  vi.stubEnv('CC', `sh ${join(folder, 'cc')}`);
  return {
    folder,
    places: ['install', 'cache'].map((name) => addonIn(join(folder, name), 'abc')),
    made: () => readFileSync(join(folder, 'cc.log'), 'utf8').trim().split('\n'),
  };
}

test('of a hundred that start together, one compiles and all get its addon', async () => {
  const { places, made } = machine();
  const said = [];
  const start = () => buildOnce(places, { say: (message) => said.push(message) });
  expect(await Promise.all(Array.from({ length: 100 }, start))).toEqual(Array(100).fill(places[0]));
  expect(made()).toContain('addon');
  expect(made()).toHaveLength(new Set(made()).size);
  expect(said.filter((message) => message.startsWith('Compiling'))).toHaveLength(1);
});

test('an install that cannot be written leaves the addon to the cache, and failing both there is a cure', async () => {
  const { folder, places } = machine();
  writeFileSync(join(folder, 'install'), '');
  expect(await buildOnce(places, {})).toBe(places[1]);
  await expect(buildOnce([places[0]], {})).rejects.toThrow('Set XDG_CACHE_HOME');
});

test("a living compiler's lock is waited for, and a dead one's is taken over", async () => {
  const { places } = machine();
  const lock = join(dirname(places[0]), '.lock');
  mkdirSync(lock, { recursive: true });
  const impatience = new AbortController();
  const say = (message) => impatience.abort(new Error(message));
  await expect(buildOnce(places, { say, signal: impatience.signal })).rejects.toThrow('Waiting for another');
  utimesSync(lock, 0, 0);
  expect(await buildOnce(places, {})).toBe(places[0]);
});

test('a compiler that fails or is absent leaves no addon and no lock', async () => {
  const { folder, places } = machine('case " $* " in *" -c "*) echo out of memory >&2; exit 4 ;; esac');
  await expect(buildOnce(places, {})).rejects.toThrow(/failed \(4\).*out of memory/s);
  vi.stubEnv('CC', join(folder, 'absent'));
  await expect(buildOnce(places, {})).rejects.toThrow('apt install build-essential');
  expect([places[0], join(dirname(places[0]), '.lock')].filter(existsSync)).toEqual([]);
});

test('another version or instruction set has another addon', () => {
  onTestFinished(() => vi.unstubAllEnvs());
  const paths = ['', '-march=x86-64-v3', '-march=x86-64-v4'].flatMap((flags) => {
    vi.stubEnv('NMER_CFLAGS', flags);
    return ['abc', 'def'].map((version) => addonIn('native', version));
  });
  expect(new Set(paths).size).toBe(6);
});
