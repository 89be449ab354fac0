/**
 * The innermost step: the potential of a batch of ket pairs cd on one bra primitive's Hermite
 * functions p, summed over the ket's primitives: X[cd][p] = Σ_k Σ_q (−1)^|q| E_k[cd, q] R_k[p + q].
 */
import { seedStride } from './boys.ts';
import { addPowers, hermitePowers, type PairClass, type Term } from './classes.ts';
import { cubeOffset, recurrence } from './recurrence.ts';
import { block, type Routine, range } from './text.ts';

/** Up to these sizes the recurrence and the contraction are written out together, in registers. */
const FUSED_PRODUCTS = 700;
const FUSED_MOMENTUM = 7;

function isFused(ket: PairClass, braMomentum: number): boolean {
  const products = ket.terms * hermitePowers(braMomentum).length;
  return products <= FUSED_PRODUCTS && braMomentum + ket.momentum <= FUSED_MOMENTUM;
}

export function ketRoutine(ket: PairClass, braMomentum: number): Routine {
  const parameters = 'int count, const vec *restrict seed, const vec *restrict e, vec *restrict x, vec *cube';
  const advance = `seed += ${seedStride(braMomentum + ket.momentum)}, e += KET_HEADER + ${ket.terms}`;
  const loop = `for (int k = 0; k < count; k++, ${advance})`;
  const body = isFused(ket, braMomentum)
    ? fused(ket, braMomentum, loop)
    : block(loop, [
        `cube_${braMomentum + ket.momentum}(seed, cube);`,
        `contract_${ket.name}(${hermitePowers(braMomentum).length}, cube, e, k ? x : zeros, x);`,
      ]);
  return { head: `void ket_${ket.name}_${braMomentum}(${parameters})`, body };
}

function signedProducts(terms: readonly Term[], integral: (term: Term) => string): string {
  const sign = ({ hermite: [t, u, v] }: Term): string => ((t + u + v) % 2 ? '-' : '+');
  return terms.map((term) => ` ${sign(term)} e[${term.index}] * ${integral(term)}`).join('');
}

/** Few sums stay in registers across primitives; many are better added to memory than spilled. */
const SUMS_IN_REGISTERS = 20;

function fused(ket: PairClass, braMomentum: number, loop: string): string[] {
  const bra = hermitePowers(braMomentum);
  const sums = range(bra.length * ket.products.length);
  const inRegisters = sums.length <= SUMS_IN_REGISTERS;
  const { lines, value } = recurrence();
  for (const [p, powers] of bra.entries()) {
    for (const [column, terms] of ket.products.entries()) {
      const products = signedProducts(terms, (term) => value(addPowers(powers, term.hermite)));
      const sum = column * bra.length + p;
      lines.push(inRegisters ? `x${sum} = x${sum}${products};` : `x[${sum}] = prior[${sum}]${products};`);
    }
  }
  if (!inRegisters) return block(loop, ['const vec *prior = k ? x : zeros;', ...lines]);
  return [
    ...sums.map((sum) => `vec x${sum} = {0};`),
    ...block(loop, lines),
    ...sums.map((sum) => `x[${sum}] = x${sum};`),
  ];
}

/** One primitive's contraction from a cube of R, for a bra of any momentum. */
export function contractRoutine(ket: PairClass): Routine {
  const parameters = 'long hermites, const vec *restrict cube, const vec *e, const vec *prior, vec *x';
  const sums = ket.products.map((terms, column) => {
    const products = signedProducts(terms, (term) => `r[${cubeOffset(term.hermite)}]`);
    return `x[${column} * hermites] = prior[${column} * hermites]${products};`;
  });
  return {
    head: `void contract_${ket.name}(${parameters})`,
    body: block('for (long p = 0; p < hermites; p++, x++, prior++)', [
      'const vec *restrict r = cube + cube_offsets[p];',
      ...sums,
    ]),
  };
}
