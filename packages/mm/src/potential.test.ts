import { expect, test } from 'vitest';
import { parameterise } from './parameters.ts';
import { potentialOf, sumOfTerms } from './potential.ts';
import { loadForceField } from './reading.ts';
import { recorded, relativeError } from './testing/systems.ts';

const field = loadForceField();

function evaluated(potential, positions, box = undefined) {
  const gradient = new Float64Array(positions.length);
  const terms = potential.evaluate(positions, gradient, box);
  return { terms, gradient, energy: sumOfTerms(terms) };
}

function periodic(system, tolerance = 5e-4) {
  return potentialOf(parameterise(field, system), { box: system.box, cutoff: system.cutoff, tolerance });
}

test.each(['water', 'peptide', 'protein'])("without a box, %s has OpenMM's terms and forces", (name) => {
  const system = recorded(name);
  const { terms, gradient } = evaluated(potentialOf(parameterise(field, system)), system.positions);
  for (const [term, value] of Object.entries<number>(system.open.terms)) {
    expect(Math.abs(terms[term] - value), term).toBeLessThanOrEqual(1e-9 * Math.abs(value));
  }
  expect(relativeError(gradient, system.open.gradient)).toBeLessThan(1e-9);
});

test.each([
  ['water', 5e-4],
  ['peptide', 5e-4],
  ['peptide', 1e-6],
])("in a box, %s is within the tolerance %d of OpenMM's converged Ewald sum", (name, tolerance) => {
  const system = recorded(name);
  const { terms, gradient } = evaluated(periodic(system, tolerance), system.positions);
  expect(Math.abs(terms.lennardJones / system.periodic.terms.lennardJones - 1)).toBeLessThan(1e-9);
  expect(Math.abs(terms.coulomb / system.periodic.terms.coulomb - 1)).toBeLessThan(tolerance);
  expect(relativeError(gradient, system.periodic.gradient)).toBeLessThan(tolerance);
});

test("rock salt has Madelung's energy", () => {
  const sites = Array.from({ length: 64 }, (_, at) => [at & 3, (at >> 2) & 3, at >> 4]);
  const particles = sites.map(([x, y, z]) => ({ charge: (-1) ** (x + y + z), sigma: 1, epsilon: 0 }));
  const model = { particles, bonds: [], angles: [], torsions: [], exceptions: [] };
  const potential = potentialOf(model, { box: [12, 12, 12], cutoff: 5.9, tolerance: 1e-7 });
  const { energy } = evaluated(
    potential,
    Float64Array.from(sites.flat(), (at) => 3 * at),
  );
  expect(energy / ((-32 * 1389.35457644) / 3)).toBeCloseTo(1.747564594633, 5);
});

test('periodic forces are the slope of the energy', () => {
  const system = recorded('peptide');
  const potential = periodic(system);
  const { gradient } = evaluated(potential, system.positions);
  for (const at of [0, 25, 100, 500]) {
    const moved = (by) => evaluated(potential, system.positions.with(at, system.positions[at] + by)).energy;
    expect((moved(1e-5) - moved(-1e-5)) / 2e-5).toBeCloseTo(gradient[at], 4);
  }
});

test('a pair list that is kept gives what a new one gives, as atoms drift out of a shrinking box', () => {
  const system = recorded('water');
  const [kept, fresh] = [periodic(system), periodic(system)];
  for (let step = 0; step < 12; step++) {
    const scale = 1 - 0.004 * step;
    const box = system.box.map((length) => scale * length);
    const drift = (at) => 0.12 * step * Math.sin(7 * Math.floor(at / 9) + (at % 3));
    const positions = system.positions.map((value, at) => scale * value + drift(at));
    fresh.forget();
    const [found, expected] = [kept, fresh].map((potential) => evaluated(potential, positions, box));
    expect(found.terms.coulomb).toBeCloseTo(expected.terms.coulomb, 7);
  }
});
