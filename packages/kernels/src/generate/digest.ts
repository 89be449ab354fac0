import type { PairClass } from './classes.ts';
import { block, type Routine, range } from './text.ts';

/** Stored integrals are read once, in order, and too irregularly for the processor's own prefetcher. */
const PREFETCH_VECTORS = 64;

/**
 * Adds a block of integrals (ab|cd) to the Coulomb and exchange sums that it touches: J_ab, J_cd,
 * K_ac, K_ad, K_bc and K_bd. Each lane has its own copy of the rows c and d of the density and of K,
 * so nothing is gathered or scattered here.
 */
export function digestRoutine(ket: PairClass): Routine {
  const rows = range(ket.sizeA + ket.sizeB);
  const products = range(ket.products.length);
  const open = (side: string): string[] => [
    `const vec *density_${side} = ket->density_rows + ${side} * ${rows.length};`,
    ...rows.map((row) => `vec k${side}${row} = {0};`),
  ];
  const close = (side: string): string[] =>
    rows.map((row) => `ket->exchange_rows[${side} * ${rows.length} + ${row}] += k${side}${row};`);

  const integrals = products.map((cd) => {
    const c = Math.floor(cd / ket.sizeB);
    const d = ket.sizeA + (cd % ket.sizeB);
    const coulomb = `jab += v * ket->density_pairs[${cd}]; j${cd} += v * dab;`;
    const exchange = (to: string, from: string): string =>
      `k${to}${c} += v * density_${from}[${d}]; k${to}${d} += v * density_${from}[${c}];`;
    return `{ vec v = block[${cd}]; __builtin_prefetch(block + ${cd + PREFETCH_VECTORS}); ${coulomb} ${exchange('a', 'b')} ${exchange('b', 'a')} }`;
  });
  const overB = block(`for (long b = first_b; b < end_b; b++, block += ${products.length})`, [
    ...open('b'),
    'vec jab = *coulomb_bra;',
    'double dab = ket->density[a * ket->functions + b];',
    ...integrals,
    '*coulomb_bra++ = jab;',
    ...close('b'),
  ]);
  return {
    head: `void digest_${ket.name}(const Digest *shared, const Pair *bra, const vec *block)`,
    body: [
      'const Digest local = *shared, *ket = &local;',
      'long first_b = bra->first_b, end_b = first_b + bra->size_b, end_a = bra->first_a + bra->size_a;',
      'vec *coulomb_bra = ket->coulomb_bras + bra->row;',
      ...products.map((cd) => `vec j${cd} = ket->coulomb_pairs[${cd}];`),
      ...block('for (long a = bra->first_a; a < end_a; a++)', [...open('a'), ...overB, ...close('a')]),
      ...products.map((cd) => `ket->coulomb_pairs[${cd}] = j${cd};`),
    ],
  };
}
