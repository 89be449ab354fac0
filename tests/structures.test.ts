import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../scripts/set-up.mjs';
import { fixture, job, nmer, readJson, scratch } from './testing/nmer.ts';
import { serve } from './testing/server.ts';

const KJ_PER_MOL = 2625.4996394799;
const WATERS = [0, 2.9, 5.8].map((x) => `O ${x} 0 0\nH ${x + 0.96} 0 0\nH ${x - 0.24} 0.93 0\n`).join('');
const rowsOf = (csv) =>
  csv
    .trim()
    .split('\r\n')
    .slice(1)
    .map((line) => line.split(','));

test('a structure becomes tables and a report, in which labels stay text', async () => {
  const cwd = scratch();
  const say = async (...args) => {
    const { status, stdout, stderr } = await nmer(args, { cwd });
    expect(status, stderr).toBe(0);
    return stdout;
  };
  writeFileSync(join(cwd, 'row.xyz'), `9\n\n${WATERS}`);
  const input = JSON.parse(
    await say(
      'prepare',
      'row.xyz',
      '--method',
      'hf',
      '--basis',
      'sto-3g',
      '--level',
      'trimer',
      '--reference',
      'H2O 2',
    ),
  );
  expect(input.topologies[0].fragment_labels).toEqual(['H2O 2', 'H2O 1', 'H2O 3']);
  input.topologies[0].fragment_labels.splice(1, 2, '=1+1', '<script>');
  writeFileSync(join(cwd, 'row.json'), JSON.stringify(input));
  expect(await say('run', 'row.json', '--teams', '1')).toMatch(/Interaction energy of H2O 2:/);

  const output = 'json_logs/row.json';
  const { total_energy, nmers } = readJson(cwd, output).qmmbe;
  const shares = rowsOf(await say('export', output, '--to', 'csv', '--select', 'fragments'));
  expect(shares.map(([, label]) => label).sort()).toEqual([`"'=1+1"`, '"<script>"']);
  expect(Number(shares[0][4]) + Number(shares[1][4])).toBeCloseTo(total_energy * KJ_PER_MOL, 3);

  const rows = rowsOf(await say('export', output, '--to', 'csv'));
  expect(rows.map((row) => Number(row[7]))).toEqual(nmers.flat().map(({ hf_energy }) => hf_energy));
  // From the first water's hydrogen at (0.96, 0) to the third's at (5.56, 0.93).
  expect(Number(rows[6][6])).toBeCloseTo(Math.hypot(4.6, 0.93), 9);

  await say('export', output, '-o', 'report.html');
  const page = readFileSync(join(cwd, 'report.html'), 'utf8');
  expect(page).toContain((total_energy * KJ_PER_MOL).toFixed(4).replace('-', '−'));
  expect(page).toMatch(/&lt;script&gt;.*<svg/s);
  expect(page).not.toMatch(/<script|<link|src=|url\(|@import/);
});

test('a structure without hydrogens is refused, and so is a slip in a flag', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'dry.xyz'), '2\n\nO 0 0 0\nO 2.8 0 0\n');
  expect(await nmer(['prepare', 'dry.xyz'], { cwd })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/no hydrogens/),
  });
  expect(await nmer(['prepare', 'dry.xyz', '--charge', '1.5'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/whole number/),
  });
});

test('a plan is calibrated once, and counts what other cutoffs would give', async () => {
  const input = readJson(fixture('energy/water12_centroid.json'));
  const planOf = async (cutoffs, env) => {
    const frag = { ...input.keywords.frag, level: 'Dimer', cutoffs };
    const cwd = job({ ...input, model: { method: 'RestrictedHF', basis: 'STO-3G' }, keywords: { frag } });
    return JSON.parse((await nmer(['plan', 'job.json', '--json'], { cwd, env })).stdout);
  };
  const env = { XDG_CACHE_HOME: scratch() };
  const plan = await planOf({ dimer: 4 }, env);
  expect(plan.calibrated).toBe(true);
  expect(await planOf({ dimer: 4 }, env)).toEqual(plan);
  const [monomers, dimers] = (await planOf({ dimer: 5 }, env)).topologies[0].nmers;
  expect(plan.other_cutoffs).toContainEqual(
    expect.objectContaining({ order: 2, cutoff: 5, nmers: monomers + dimers }),
  );
});

test('a server takes a PDB file as it is', async () => {
  const server = await serve(scratch(), ['--teams', '1']);
  const plan = await server.client.plan(readFileSync(join(root, 'examples/complex.pdb'), 'utf8'));
  expect(plan.topologies[0].nmers).toEqual([6, 15]);
  const cwd = scratch();
  writeFileSync(join(cwd, 'helium.xyz'), '2\n\nHe 0 0 0\nHe 0 0 3\n');
  expect((await server.nmer(['submit', 'helium.xyz', '--wait', '--out', '.'], cwd)).status).toBe(0);
  expect(readJson(cwd, 'json_logs/helium.json').provenance.input.topologies[0].fragment_labels).toEqual([
    'He 1',
    'He 2',
  ]);
});
