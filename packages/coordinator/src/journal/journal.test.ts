import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { JournalLockedError } from '../storage-error.ts';
import { result, results } from '../testing/results.ts';
import { openJournal } from './journal.ts';

let folder: string;
let path: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'nmer-journal-'));
  path = join(folder, 'journal', 'water.journal');
});
afterEach(() => rmSync(folder, { recursive: true }));

const outcomes = (batch) => batch.map(({ outcome }) => outcome);

async function write(batch) {
  const journal = await openJournal(path);
  await journal.append(batch);
  await journal.close();
}

async function read(batch) {
  const journal = await openJournal(path);
  const found = await journal.find(batch.map(({ key }) => key));
  await journal.close();
  return found;
}

function startWriter(limit = 'unlimited') {
  const script = fileURLToPath(new URL('../testing/journal-writer.ts', import.meta.url));
  const command = [process.execPath, '--import', 'tsx', script, path];
  const env = { ...process.env, TSX_DISABLE_CACHE: '1' };
  const child = spawn('sh', ['-c', `ulimit -f ${limit}; exec "$@"`, 'sh', ...command], { env });
  const said = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (said[name] += text));
  return { child, said, recorded: () => results(0, Number(said.stdout.split('\n').at(-2))) };
}

describe('a journal', () => {
  it('gives back what it was given, small and large, after reopening', async () => {
    const batch = [...results(0, 6000), result(6000, 200000), ...results(6001, 6010)];
    await write(batch);
    expect(await read([...batch, result(-1)])).toEqual([...outcomes(batch), undefined]);
  });

  it('keeps the first of two results with one key, however the appends overlap', async () => {
    const journal = await openJournal(path);
    const rival = { key: result(1).key, outcome: result(2).outcome };
    await Promise.all([journal.append([result(1)]), journal.append([rival, result(3)])]);
    await journal.append([rival]);
    expect(journal.size).toBe(2);
    await journal.close();
    expect(await read([rival])).toEqual([result(1).outcome]);
  });

  it('loses only the torn record wherever the file is cut, and can be added to', async () => {
    const batch = results(0, 2);
    await write(batch);
    const whole = readFileSync(path);
    const recordBytes = (whole.length - 16) / 2;
    for (let length = 0; length < whole.length; length += 3) {
      writeFileSync(path, whole.subarray(0, length));
      await write([result(9)]);
      const first = length >= 16 + recordBytes ? batch[0].outcome : undefined;
      expect(await read([...batch, result(9)])).toEqual([first, undefined, result(9).outcome]);
    }
  });

  it('loses only the damaged record whichever of its bytes is wrong', async () => {
    const batch = results(0, 3);
    await write(batch);
    const whole = readFileSync(path);
    const recordBytes = (whole.length - 16) / 3;
    for (let at = 16 + recordBytes; at < 16 + 2 * recordBytes; at++) {
      writeFileSync(path, whole.with(at, whole[at] ^ 0x41));
      expect(await read(batch)).toEqual([batch[0].outcome, undefined, batch[2].outcome]);
    }
  });

  it('leaves alone a file of a later format, or of another program', async () => {
    await write(results(0, 2));
    const later = readFileSync(path).with(12, 2);
    for (const [bytes, message] of [
      [later, /format 2, but this nmer reads format 1/],
      [Buffer.from('notes'), /not a journal/],
    ]) {
      writeFileSync(path, bytes);
      await expect(openJournal(path)).rejects.toThrow(message);
      expect(statSync(path).size).toBe(bytes.length);
    }
    expect(readdirSync(`${path}.lock`)).toEqual([]);
  });

  it('keeps all that was recorded when the file can grow no more', async () => {
    const { child, said, recorded } = startWriter('41');
    await once(child, 'close');
    expect(said.stderr).toMatch(/StorageError: Cannot write .*water\.journal: .*recorded results are kept/);
    expect(recorded().length).toBeGreaterThan(100);
    expect(await read(recorded())).toEqual(outcomes(recorded()));
  });
});

describe("a journal's lock", () => {
  it('holds against a second run, and is void at once after kill -9, with nothing lost', async () => {
    const { child, recorded } = startWriter();
    try {
      await once(child.stdout, 'data');
      await expect(openJournal(path)).rejects.toThrow(`locked by another run (process ${child.pid} `);
    } finally {
      child.kill('SIGKILL');
    }
    await once(child, 'close');
    expect(await read(recorded())).toEqual(outcomes(recorded()));
  });

  it("honours another machine's claim until it falls silent", async () => {
    const claim = join(`${path}.lock`, 'elsewhere.invalid+1+77+5+a');
    mkdirSync(`${path}.lock`, { recursive: true });
    writeFileSync(claim, '');
    await expect(openJournal(path)).rejects.toThrow(JournalLockedError);
    utimesSync(claim, 0, Date.now() / 1000 - 31);
    expect(await read([result(0)])).toEqual([undefined]);
  });
});
