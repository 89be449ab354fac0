import { expect, test } from 'vitest';
import { distanceBetween } from '../neighbours.ts';
import { parsePdb } from '../pdb.ts';
import { COMPLEX, MOLECULES, prepare, record, water, withoutLines, xyz } from '../testing/structures.ts';

const [{ sites, symbols, geometry }] = parsePdb(COMPLEX, () => {});

test('a peptide is cut from each Cα to its carbonyl, but for the last', () => {
  const { fragment_labels, fragment_formal_charges, connectivity, frag } = prepare(COMPLEX);
  expect(fragment_labels).toEqual(['GLY 1 A', 'SER 2 A', 'LYS 3 A', 'THR 4 A', 'GLY 5 A', 'ACT 101 B']);
  expect(fragment_formal_charges).toEqual([1, 0, 1, 0, -1, -1]);
  expect(connectivity.map(([a, b]) => `${sites[a].name}-${sites[b].name}`)).toEqual(Array(4).fill('CA-C'));
  expect(frag.cap_placement).toBe('Scaled');
});

test('the same atoms without names give the same fragments', () => {
  const bare = xyz(symbols.map((symbol, atom) => [symbol, ...geometry.slice(3 * atom, 3 * atom + 3)]));
  expect(prepare(bare).fragments).toEqual(prepare(COMPLEX).fragments);
});

test('the ring of a cyclic dipeptide is not cut', () => {
  expect(prepare(MOLECULES.get('O=C1CNC(=O)CN1')).connectivity).toEqual([]);
});

test('residues are merged by number and by name', () => {
  expect(prepare(COMPLEX, { residues: 2 }).fragment_labels).toEqual([
    'GLY 1 A + SER 2 A',
    'LYS 3 A + THR 4 A',
    'GLY 5 A',
    'ACT 101 B',
  ]);
  const merged = prepare(COMPLEX, { merge: ['LYS 3,chain B', 'gly 1,SER'] });
  expect(merged.fragment_labels).toEqual(['GLY 1 A + SER 2 A', 'LYS 3 A + ACT 101 B', 'THR 4 A', 'GLY 5 A']);
  expect(merged.fragment_formal_charges).toEqual([1, 0, 0, -1]);
  expect(merged.connectivity).toHaveLength(3);
});

test('a reference comes first, and must be one fragment', () => {
  expect(prepare(COMPLEX, { reference: 'ACT' })).toMatchObject({
    frag: { reference_fragment: 0 },
    fragment_formal_charges: [-1, 1, 0, 1, 0, -1],
  });
  expect(() => prepare(COMPLEX, { reference: 'GLY' })).toThrow(/fits 2 fragments/);
  expect(() => prepare(COMPLEX, { reference: 'ATC 101 B' })).toThrow(/such as "ACT 101 B"/);
});

test('a shell ends in hydrogens, and faults beyond it do not matter', () => {
  const text = withoutLines(COMPLEX, /^END/) + record(' O  ', 'HOH A 200', [50, 0, 0]);
  const shell = prepare(text, { reference: 'GLY 1', shell: 1.55 });
  expect(shell.fragment_labels).toEqual(['GLY 1 A', 'SER 2 A']);
  // All of the glycine, the serine but for its C=O, and one cap.
  expect(shell.symbols).toHaveLength(9 + 9 + 1);
  const alpha = sites.findIndex(({ name, residue }) => name === 'CA' && residue.name === 'SER');
  expect(shell.symbols[18]).toBe('H');
  expect(distanceBetween(shell.geometry, alpha, 18)).toBeCloseTo(1.08, 1);
});

test('a large cluster gets cutoffs, and a small one none', () => {
  const row = (count) => xyz(Array.from({ length: count }, (_, at) => water(3 * at, 0, 0)).flat());
  expect(prepare(row(10), { level: 3 }).frag.cutoffs).toEqual({});
  expect(prepare(row(50), { level: 3 }).frag.cutoffs).toEqual({ dimer: 8, trimer: 5 });
});
