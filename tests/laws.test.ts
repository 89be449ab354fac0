import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TIGHT_SCF, waters } from './testing/inputs.ts';
import { compute, fixture, readJson } from './testing/nmer.ts';

const FEW = { seed: 2024, numRuns: 2, endOnFailure: true };
const RI_MP2 = { method: 'RestrictedRIMP2', basis: '6-31G*', aux_basis: 'cc-pVDZ-RIFIT' };

const capped = (frag, model) => {
  const input = readJson(fixture('energy/gly3_scaled_caps.json'));
  return { ...input, model: model ?? input.model, keywords: { scf: TIGHT_SCF, frag } };
};

/** Turns about z, x and z again, then shifts. */
function moved(geometry, [alpha, beta, gamma], shift) {
  const turn = (a, b, angle) => [
    a * Math.cos(angle) - b * Math.sin(angle),
    a * Math.sin(angle) + b * Math.cos(angle),
  ];
  return Array.from({ length: geometry.length / 3 }, (_, atom) => {
    let [x, y, z] = geometry.slice(3 * atom, 3 * atom + 3);
    [x, y] = turn(x, y, alpha);
    [y, z] = turn(y, z, beta);
    [x, y] = turn(x, y, gamma);
    return [x + shift[0], y + shift[1], z + shift[2]];
  }).flat();
}

test.each([
  [
    'four waters with RI-MP2',
    (frag) => waters(4, { scf: { ...TIGHT_SCF, use_ri: true }, frag }, { model: RI_MP2 }),
  ],
  ['a peptide cut through its bonds', capped],
])('a full-order expansion of %s equals the whole system', async (_, input) => {
  const [expanded, whole] = [await compute(input({ level: 'Tetramer' })), await compute(input(undefined))];
  expect([expanded.nmers.length > 2, whole.nmers.length]).toEqual([true, 1]);
  expect(expanded.total_energy).toBeCloseTo(whole.total_energy, 8);
});

test('shuffling the fragments leaves the total', async () => {
  const input = waters(6, { scf: TIGHT_SCF, frag: { level: 'Trimer', cutoffs: { dimer: 4, trimer: 3 } } });
  const [topology] = input.topologies;
  const original = await compute(input);
  const property = fc.asyncProperty(
    fc.shuffledSubarray(topology.fragments, { minLength: 6 }),
    async (fragments) => {
      const shuffled = await compute({ ...input, topologies: [{ ...topology, fragments }] });
      expect(shuffled.total_energy).toBeCloseTo(original.total_energy, 8);
    },
  );
  await fc.assert(property, FEW);
});

test('turning and shifting the molecule leaves the total', async () => {
  const input = waters(3, { scf: TIGHT_SCF }, { model: RI_MP2 });
  const [topology] = input.topologies;
  const original = await compute(input);
  const tenths = fc.integer({ min: 1, max: 62 }).map((n) => n / 10);
  const triple = fc.tuple(tenths, tenths, tenths);
  const property = fc.asyncProperty(triple, triple, async (angles, shift) => {
    const geometry = moved(topology.geometry, angles, shift);
    const turned = await compute({ ...input, topologies: [{ ...topology, geometry }] });
    expect(turned.total_energy).toBeCloseTo(original.total_energy, 8);
  });
  await fc.assert(property, FEW);
});

test.each([
  ['an expansion', waters(4, { scf: { use_ri: true }, frag: { level: 'Trimer' } }, { model: RI_MP2 })],
  ['a lone molecule, which gets threads', waters(4, { frag: undefined }, { model: RI_MP2 })],
])('any number of teams gives the same bits for %s', async (_, input) => {
  const one = await compute(input, '--teams', '1');
  expect(one.total_energy).toBeLessThan(-300);
  expect(await compute(input, '--teams', '3')).toEqual(one);
});
