import { addon } from './addon.ts';
import type { ShellPairs, SingleShells } from './distributions.ts';
import { type CoulombExchange, coulombExchangeFrom } from './four-centre.ts';
import { copy, type Matrix, matrix, type Operand, requireShape, view } from './matrix.ts';
import { borrow } from './workspace.ts';

/** A rough result may have only the seven digits of single precision, which is twice as fast. */
export type Precision = 'full' | 'rough';

/** B[μν][Q] = Σ_P (μν|P) weights[P][Q]. With weights that orthonormalise P, (μν|λσ) ≈ Σ_Q B[μν][Q] B[λσ][Q]. */
export interface FittedIntegrals {
  /** The count of Q, rounded up to whole panels. The extra columns are zero. */
  readonly width: number;
  /** J of a symmetric density, and K of the density C Cᵀ of some orbitals. */
  contract(density: Matrix, orbitals: Matrix, precision?: Precision): CoulombExchange;
  /** Z[i a][Q] = Σ_μν left[μ][i] right[ν][a] B[μν][Q], in workspace. Put the fewer orbitals on the left. */
  transform(left: Operand, right: Operand): Matrix;
}

/** Computes B into workspace, without terms of (μν|P) below `cutoff`. */
export function fitIntegrals(
  pairs: ShellPairs,
  auxiliary: SingleShells,
  weights: Matrix,
  cutoff: number,
): FittedIntegrals {
  if (pairs.differentiable) throw new RangeError('Shell pairs with derivatives serve only gradients.');
  requireShape(weights, auxiliary.functions, weights.columns);
  const size = pairs.functions;
  const panels = Math.ceil(weights.columns / addon().panel());
  const width = panels * addon().panel();
  const fitted = borrow(pairs.rows * width);
  addon().fit(pairs.native, auxiliary.native, cutoff, weights.data, weights.columns, fitted);

  return {
    width,
    contract(density: Matrix, orbitals: Matrix, precision: Precision = 'full'): CoulombExchange {
      requireShape(density, size, size);
      requireShape(orbitals, size, orbitals.columns);
      return coulombExchangeFrom(size, (out) =>
        addon().fittedCoulombExchange(
          pairs.native,
          fitted,
          panels,
          density.data,
          orbitals.data,
          orbitals.columns,
          precision === 'rough' ? 1 : 0,
          out,
        ),
      );
    },
    transform(left: Operand, right: Operand): Matrix {
      requireShape(left, size, left.columns);
      requireShape(right, size, right.columns);
      const rows = left.columns * right.columns;
      const result = matrix(rows, width, borrow(rows * width));
      const { values, rowStride, columnStride, columns } = view(right);
      // biome-ignore format: one operand a line
      addon().fittedTransform(
        pairs.native, fitted, panels,
        copy(left).data, left.columns,
        values, rowStride, columnStride, columns,
        result.data,
      );
      return result;
    },
  };
}
