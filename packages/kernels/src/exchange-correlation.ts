import { addon } from './addon.ts';
import { type Grid, packForGrid } from './grid.ts';
import { requireLibrary, terminated } from './libraries.ts';
import { type Matrix, matrix, product, requireShape, transposed } from './matrix.ts';
import type { Shell } from './shells.ts';

/** A weighted sum of libxc's functionals. */
export interface Functional {
  /** A number in libxc and a weight for each term. */
  readonly terms: Float64Array;
  /** The share of exact exchange that its hybrids leave to the caller. */
  readonly exactExchange: number;
}

/** The terms must give an energy, and need no range separation, Laplacian or non-local correlation. */
export function functionalOf(
  terms: readonly { readonly name: string; readonly weight: number }[],
): Functional {
  requireLibrary('libxc');
  const described = terms.map(({ name, weight }) => {
    const out = new Float64Array(2);
    if (!addon().describeFunctional(terminated(name), out)) {
      throw new RangeError(`This machine's libxc has no ${name}. Install a newer libxc.`);
    }
    return { number: out[0], weight, exactExchange: weight * out[1] };
  });
  return {
    terms: Float64Array.from(described.flatMap(({ number, weight }) => [number, weight])),
    exactExchange: described.reduce((total, { exactExchange }) => total + exactExchange, 0),
  };
}

export interface Quadrature {
  readonly shells: readonly Shell[];
  readonly grid: Grid;
  /** A primitive that stays below this on a block of points is left out there. */
  readonly cutoff: number;
}

export interface ExchangeCorrelation {
  readonly energy: number;
  /** ∂E/∂D. */
  readonly potential: Matrix;
}

function integrate(
  { shells, grid, cutoff }: Quadrature,
  { terms }: Functional,
  factor: Matrix,
  differentiate: 0 | 1,
): Float64Array {
  const { table, numbers, functions, atoms } = packForGrid(shells);
  const { nucleiBohr, blocks, owners } = grid;
  requireShape(factor, functions, factor.columns);
  requireShape(matrix(1, nucleiBohr.length, nucleiBohr), 1, 3 * atoms);
  const out = new Float64Array(differentiate ? 3 * atoms : functions ** 2 + 1);
  if (terms.length === 0 || factor.columns === 0) return out;
  // biome-ignore format: one operand a line
  addon().exchangeCorrelation(
    table, numbers, nucleiBohr, blocks, owners, cutoff,
    terms,
    product(factor, transposed(factor)).data, factor.data, factor.columns,
    differentiate, out,
  );
  return out;
}

/** For the unpolarised density D = F Fᵀ. */
export function exchangeCorrelation(
  quadrature: Quadrature,
  functional: Functional,
  factor: Matrix,
): ExchangeCorrelation {
  const out = integrate(quadrature, functional, factor, 0);
  return { energy: out[out.length - 1], potential: matrix(factor.rows, factor.rows, out.subarray(0, -1)) };
}

/** The energy's gradient at fixed D, as the functions, the points and their weights follow the nuclei. */
export function exchangeCorrelationGradient(
  quadrature: Quadrature,
  functional: Functional,
  factor: Matrix,
): Matrix {
  const out = integrate(quadrature, functional, factor, 1);
  return matrix(out.length / 3, 3, out);
}
