/** The outer step: from a potential X on one bra primitive's Hermite functions to its products ab. */
import type { Powers } from '../shells.ts';
import { addPowers, hermiteIndex, hermitePowers, type PairClass } from './classes.ts';
import { block, type Routine, range } from './text.ts';

/** out[ab][cd] = prior[ab][cd] + Σ_p E[ab, p] X[cd][p]. */
export function braRoutine(bra: PairClass): Routine {
  const parameters = 'const double *e, const vec *restrict x, long columns, const vec *prior, vec *out';
  const sums = bra.products.map((terms, row) => {
    const products = terms.map((term) => ` + e[${term.index}] * x[${hermiteIndex(term.hermite)}]`);
    return `out[${row} * columns] = prior[${row} * columns]${products.join('')};`;
  });
  const advance = `x += ${hermitePowers(bra.momentum).length}, prior++, out++`;
  return {
    head: `void bra_${bra.name}(${parameters})`,
    body: block(`for (long cd = 0; cd < columns; cd++, ${advance})`, sums),
  };
}

/** Statements that give `density`, the weights Γ[ab] seen by each Hermite function, to `use`. */
function hermiteDensities(bra: PairClass, use: (powers: Powers) => string): string[] {
  return hermitePowers(bra.momentum).flatMap((powers, p) => {
    const products = bra.products.flatMap((terms, row) =>
      terms
        .filter((term) => hermiteIndex(term.hermite) === p)
        .map((term) => `e[${term.index}] * weight[${row} * columns]`),
    );
    return products.length > 0 ? [`{ vec density = ${products.join(' + ')}; ${use(powers)} }`] : [];
  });
}

const DERIVATIVE_PARAMETERS = 'const double *e, const vec *x, long columns, const vec *weight';

function overColumns(bra: PairClass, body: readonly string[]): string[] {
  const advance = `x += ${hermitePowers(bra.momentum + 1).length}, weight++`;
  return block(`for (long cd = 0; cd < columns; cd++, ${advance})`, body);
}

const UNIT_STEPS: readonly Powers[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** The derivative of Σ Γ[ab][cd] (ab|cd) as the bra's centre moves, which raises each Hermite index. */
export function translationRoutine(bra: PairClass): Routine {
  const raise = (powers: Powers): string =>
    UNIT_STEPS.map((step, axis) => `g${axis} += density * x[${hermiteIndex(addPowers(powers, step))}];`).join(
      ' ',
    );
  return {
    head: `void translation_${bra.name}(${DERIVATIVE_PARAMETERS}, vec gradient[3])`,
    body: [
      'vec g0 = {0}, g1 = {0}, g2 = {0};',
      ...overColumns(bra, hermiteDensities(bra, raise)),
      ...range(3).map((axis) => `gradient[${axis}] = g${axis};`),
    ],
  };
}

/** The same as the pair's atoms part along one axis; `e` is then the derivative of E along it. */
export function separationRoutine(bra: PairClass): Routine {
  const add = (powers: Powers): string => {
    const p = hermiteIndex(powers);
    return `g${p % 2} += density * x[${p}];`;
  };
  return {
    head: `vec separation_${bra.name}(${DERIVATIVE_PARAMETERS})`,
    body: ['vec g0 = {0}, g1 = {0};', ...overColumns(bra, hermiteDensities(bra, add)), 'return g0 + g1;'],
  };
}
