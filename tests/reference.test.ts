// The recorded energies are PySCF's, with the Basis Set Exchange's sets.
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { fixture, nmer, readJson, scratch } from './testing/nmer.ts';
import { departures } from './testing/reference.ts';

const cases = (kind) =>
  readdirSync(fixture(kind))
    .filter((file) => file.endsWith('.expected.json'))
    .map((file) => basename(file, '.expected.json'));

test.each(cases('energy'))('%s agrees with PySCF', async (name) => {
  const { outputs, tolerance } = readJson(fixture('energy', `${name}.expected.json`));
  const out = scratch();
  const { status, stderr } = await nmer(['run', fixture('energy', `${name}.json`), '--out', out]);
  expect(status, stderr).toBe(0);
  for (const [index, recorded] of outputs.entries()) {
    const file = outputs.length > 1 ? `${name}_topology_${index}.json` : `${name}.json`;
    expect(departures(readJson(out, 'json_logs', file), recorded, tolerance)).toEqual([]);
  }
});

test.each(cases('refusals'))('%s is refused with its cause, and nothing is written', async (name) => {
  const { refused } = readJson(fixture('refusals', `${name}.expected.json`));
  const [input, out] = [fixture('refusals', `${name}.json`), scratch()];
  const { status, stdout, stderr } = await nmer(['run', input, '--out', out]);
  expect({ status, stdout, written: readdirSync(out) }).toEqual({ status: 2, stdout: '', written: [] });
  expect(stderr).toContain(input);
  expect(stderr).not.toMatch(/^\s+at /m);
  for (const pattern of refused) expect(stderr.replaceAll(input, '')).toMatch(new RegExp(pattern, 'i'));
});

test('the comparison notices a wrong, a missing and an unwanted number', () => {
  const nmers = (...list) => ({ nmers: list });
  const recorded = nmers({ fragments: [0, 1], hf_energy: -1, num_basis_fns: 7, delta_hf_energy: null });
  expect(departures(nmers({ fragments: [1, 0], hf_energy: -1 + 4e-8, num_basis_fns: 7 }), recorded)).toEqual(
    [],
  );
  expect(
    departures(nmers({ fragments: [0, 1], hf_energy: -1 + 6e-8, delta_hf_energy: 0 }), recorded),
  ).toHaveLength(3);
});
