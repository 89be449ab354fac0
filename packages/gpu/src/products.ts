/** Matrix products of any size, cut into blocks that a crew's devices share. */
import {
  columnsOf,
  type Matrix,
  type Operand,
  requireShape,
  rowsOf,
  transposed,
  type View,
  view,
} from '@nmer/kernels';
import type { Block, Crew } from './crew.ts';
import { addProduct } from './pairs.ts';
import { evenCeiling, type Vectors } from './program.ts';
import { LONGEST_SIDE, ranges, Script, SEGMENT } from './script.ts';

/** A matrix of the host's, with the name of its copy on each device that had room for one. */
export interface Held {
  readonly matrix: Matrix;
  readonly tensors: readonly (number | undefined)[];
}

/** target = factor · left · right + keep · target. Parts of held matrices are not sent again. */
export function multiplyOn(
  crew: Crew,
  held: readonly Held[],
  [target, left, right]: readonly [Operand, Operand, Operand],
  factor = 1,
  keep = 0,
): void {
  requireShape(left, target.rows, right.rows);
  requireShape(right, left.columns, target.columns);
  if (keep !== 1) scaleInPlace(view(target), keep);
  const most = blockShape(target.rows, target.columns, left.columns, crew);

  function* blocks(): Generator<Block> {
    let turn = 0;
    for (const depths of ranges(left.columns, most.depth)) {
      for (const columns of ranges(target.columns, most.columns)) {
        for (const rows of ranges(target.rows, most.rows)) {
          const script = new Script(crew, turn++ % crew.size);
          const product = {
            left: vectorsOf(script, held, columnsOf(rowsOf(left, ...rows), ...depths)),
            right: vectorsOf(script, held, transposed(columnsOf(rowsOf(right, ...depths), ...columns))),
            depth: depths[1] - depths[0],
          };
          const part = columnsOf(rowsOf(target, ...rows), ...columns);
          script.fetchProduct(product, (pairs) => addProduct(part, pairs, factor));
          yield script.block();
        }
      }
    }
  }
  crew.run(blocks());
}

/** The largest block whose operands and result each fit a buffer, with at least one for each device. */
function blockShape(
  rows: number,
  columns: number,
  depth: number,
  { blockNumbers, size }: Crew,
): { rows: number; columns: number; depth: number } {
  const deepest = Math.min(depth, LONGEST_SIDE, blockNumbers / Math.min(Math.max(rows, columns), 256));
  const side = Math.min(LONGEST_SIDE, blockNumbers / deepest);
  const area = blockNumbers / Math.ceil(deepest / SEGMENT);
  const [rowShares, columnShares] = rows >= columns ? [size, 1] : [1, size];
  const widest = Math.min(
    Math.ceil(columns / columnShares),
    side,
    Math.max(Math.sqrt(area), area / rows - 1),
  );
  const tallest = Math.min(Math.ceil(rows / rowShares), side, area / evenCeiling(Math.floor(widest)));
  return { rows: tallest, columns: widest, depth: deepest };
}

/** The rows of `part` on the script's device. */
function vectorsOf(script: Script, held: readonly Held[], part: View): Vectors {
  const { values, rows, columns, rowStride, columnStride } = part;
  const span = (rows - 1) * rowStride + (columns - 1) * columnStride;
  for (const { matrix, tensors } of held) {
    const offset = (values.byteOffset - matrix.data.byteOffset) / values.BYTES_PER_ELEMENT;
    const within = values.buffer === matrix.data.buffer && offset >= 0 && offset + span < matrix.data.length;
    const tensor = tensors[script.device];
    if (within && tensor !== undefined)
      return { tensor, offset, count: rows, stride: rowStride, step: columnStride };
  }
  // Packing is quickest in the order in which the numbers lie.
  if (columnStride <= rowStride) return script.upload(part);
  return { ...script.upload(transposed(part)), count: rows, stride: 1, step: rows };
}

/** A factor of zero clears even what is not a number, as fresh workspace may be. */
function scaleInPlace({ rows, columns, values, rowStride, columnStride }: View, factor: number): void {
  for (let row = 0; row < rows; row++) {
    for (let column = 0, at = row * rowStride; column < columns; column++, at += columnStride) {
      values[at] = factor === 0 ? 0 : factor * values[at];
    }
  }
}
