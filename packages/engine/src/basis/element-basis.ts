/**
 * The kernels do not work in a basis set's published functions, but in cheaper ones with the same
 * span: a primitive that is also a function of its own is taken out of the contractions.
 */
import { type BasisShell, basisShells } from '@nmer/basis';
import { type Matrix, matrixOf, type Shell } from '@nmer/kernels';
import { cache } from '../cache.ts';

export type ElementShell = Pick<Shell, 'momentum' | 'exponents' | 'contractions'>;

/** Functions of one angular momentum, made from one list of primitives. */
export interface RadialBlock {
  readonly momentum: number;
  /** The published radial functions, as columns over the working ones. */
  readonly published: Matrix;
}

export interface ElementBasis {
  readonly shells: readonly ElementShell[];
  readonly blocks: readonly RadialBlock[];
}

/** The factor that gives x^l exp(−a r²) the norm one. */
function primitiveNorm(exponent: number, l: number): number {
  let oddFactorial = 1;
  for (let k = 2 * l - 1; k > 1; k -= 2) oddFactorial *= k;
  return ((2 * exponent) / Math.PI) ** 0.75 * Math.sqrt((4 * exponent) ** l / oddFactorial);
}

function contractionNorm({ l, exponents }: BasisShell, weights: readonly number[]): number {
  let squared = 0;
  for (const [i, a] of exponents.entries()) {
    for (const [j, b] of exponents.entries()) {
      squared += weights[i] * weights[j] * ((2 * Math.sqrt(a * b)) / (a + b)) ** (l + 1.5);
    }
  }
  return Math.sqrt(squared);
}

function support(weights: readonly number[]): number[] {
  return weights.flatMap((weight, primitive) => (weight === 0 ? [] : [primitive]));
}

function reduce(shell: BasisShell): { shells: ElementShell[]; block: RadialBlock } {
  const { l, exponents, contractions } = shell;
  const free = contractions.map(support).map((used) => (used.length === 1 ? used[0] : -1));
  const reduced = contractions.map((weights, row) =>
    free[row] >= 0 ? weights : weights.map((weight, primitive) => (free.includes(primitive) ? 0 : weight)),
  );
  const norms = reduced.map((weights) => contractionNorm(shell, weights));
  const published = matrixOf(reduced.length, reduced.length, (working, row) => {
    const lone = free[working];
    const amount = lone >= 0 ? contractions[row][lone] / reduced[working][lone] : Number(working === row);
    return (amount * norms[working]) / contractionNorm(shell, contractions[row]);
  });
  const shells = reduced.map((weights, row) => {
    const used = support(weights);
    const coefficients = used.map((k) => (weights[k] * primitiveNorm(exponents[k], l)) / norms[row]);
    return { momentum: l, exponents: used.map((k) => exponents[k]), contractions: [coefficients] };
  });
  return { shells, block: { momentum: l, published } };
}

/** Two s functions of the same primitives become one shell, whose primitive integrals are computed once. */
function shareCores(shells: readonly ElementShell[]): ElementShell[] {
  const shared: ElementShell[] = [];
  for (const shell of shells) {
    const last = shared.at(-1);
    const twins =
      shell.momentum === 0 && last?.momentum === 0 && `${last.exponents}` === `${shell.exponents}`;
    if (twins && last.contractions.length === 1) {
      shared[shared.length - 1] = { ...last, contractions: [...last.contractions, ...shell.contractions] };
    } else {
      shared.push(shell);
    }
  }
  return shared;
}

export type Role = 'orbital' | 'auxiliary';

const known = cache<ElementBasis>(500);

export function elementBasis(name: string, atomicNumber: number, role: Role): ElementBasis {
  return known(`${name} ${atomicNumber} ${role}`, () => {
    const parts = basisShells(name, atomicNumber).map(reduce);
    const shells = parts.flatMap((part) => part.shells);
    return {
      shells: role === 'orbital' ? shareCores(shells) : shells,
      blocks: parts.map((part) => part.block),
    };
  });
}
