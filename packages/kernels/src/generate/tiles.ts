/** The inner loops of matrix products: a small block of sums held in registers. */
import { type Target, tilingOf } from './target.ts';
import { block, type Routine, range } from './text.ts';

function eachSum(
  rows: number,
  columns: number,
  statement: (row: number, column: number) => string,
): string[] {
  return range(rows).flatMap((row) => range(columns).map((column) => statement(row, column)));
}

function zeroSums(rows: number, columns: number): string[] {
  return eachSum(rows, columns, (row, column) => `vec s${row}_${column} = {0};`);
}

/** Adds the outer product of `left(row)` and the vectors at `b`. */
function outerProduct(rows: number, vectors: number, left: (row: number) => string): string[] {
  return [
    ...range(vectors).map((column) => `vec b${column} = load(b + ${column} * LANES);`),
    ...eachSum(rows, vectors, (row, column) => `s${row}_${column} += ${left(row)} * b${column};`),
  ];
}

/** C = α A B + β C on `rows` rows and `vectors` vectors of columns. */
export function tileRoutine(rows: number, vectors: number): Routine {
  const at = (row: number, column: number): string => `c + ${row} * c_row + ${column} * LANES`;
  const finish = (prior: (address: string) => string): string[] =>
    eachSum(rows, vectors, (i, j) => `store(${at(i, j)}, alpha * s${i}_${j}${prior(at(i, j))});`);
  return {
    head: `void tile_${rows}_${vectors}(TILE_PARAMETERS)`,
    body: [
      ...zeroSums(rows, vectors),
      ...block(
        'for (; depth > 0; depth--, a += a_column, b += b_row)',
        outerProduct(rows, vectors, (row) => `a[${row} * a_row]`),
      ),
      ...block(
        'if (beta == 0)',
        finish(() => ''),
      ),
      ...block(
        'else',
        finish((address) => ` + beta * load(${address})`),
      ),
    ],
  };
}

/** Y[i][P] = Σ_ν C[ν][i] B[μν][P] for `rows` orbitals and one panel of P, over the ν that overlap μ. */
export function sparseTileRoutine(rows: number, target: Target): Routine {
  const { vectors } = tilingOf(target);
  return {
    head: `void sparse_tile_${rows}(SPARSE_TILE_PARAMETERS)`,
    body: [
      ...zeroSums(rows, vectors),
      ...block('for (; neighbour < end; neighbour++)', [
        'const double *a = orbitals + neighbour->function * orbitals_row, *b = panel + neighbour->row * (long)PANEL;',
        ...outerProduct(rows, vectors, (row) => `a[${row}]`),
      ]),
      ...eachSum(rows, vectors, (row, column) => `out[${row * vectors + column}] = s${row}_${column};`),
    ],
  };
}

/** Adds the dot products of a few rows with a few others to `sums`, row-major. */
export function gramRoutine(target: Target): Routine {
  const { gramRows, gramColumns } = tilingOf(target);
  const names = eachSum(gramRows, gramColumns, (row, column) => `s${row}_${column}`);
  const reductions = range(names.length / target.lanes).map((part) => {
    const group = names.slice(part * target.lanes, (part + 1) * target.lanes);
    return `{ vec v[] = {${group}}; double *to = sums + ${part} * LANES; store(to, load(to) + sum_each(v)); }`;
  });
  return {
    head: 'void gram_tile(long length, const vec *left, const vec *right, long stride, double *sums)',
    body: [
      ...zeroSums(gramRows, gramColumns),
      ...block('for (; length > 0; length--, left++, right++)', [
        ...range(gramColumns).map((column) => `vec b${column} = in_register(right[${column} * stride]);`),
        ...range(gramRows).flatMap((row) => [
          `vec a${row} = in_register(left[${row} * stride]);`,
          ...range(gramColumns).map((column) => `s${row}_${column} += a${row} * b${column};`),
        ]),
      ]),
      ...reductions,
    ],
  };
}
