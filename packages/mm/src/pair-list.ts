import type { Box } from './model.ts';

/** The pairs that were within reach at one geometry. Atoms are known by rank: their place when sorted by cell. */
export interface PairList {
  readonly box: Box;
  /** The atom of each rank. */
  readonly order: Int32Array;
  /** By rank: where each atom was within the box, and the whole boxes that it was moved by to get there. */
  readonly origins: Float64Array;
  readonly wraps: Float64Array;
  /** For each row: a rank, the boxes along x, y and z by which it is shifted, and where its partners end. */
  readonly rows: readonly number[];
  /** Higher ranks than the row's own. */
  readonly partners: Int32Array;
}

export const ROW = 5;

/** Cells are columns cut into thin slices, so that a sphere is a few runs of ranks with little to spare. */
const CELL_ANGSTROM = [4, 4, 1];

interface Cells extends Pick<PairList, 'box' | 'order' | 'origins' | 'wraps'> {
  readonly counts: readonly number[];
  readonly widths: readonly number[];
  /** The first rank of each cell, z running fastest. */
  readonly starts: Int32Array;
}

function sortIntoCells(positions: Float64Array, box: Box): Cells {
  const atoms = positions.length / 3;
  // A dilute system gets larger cells, so that their number stays in proportion to the atoms'.
  const coarsening = Math.max(1, Math.cbrt((box[0] * box[1] * box[2]) / (64 * atoms)));
  const counts = box.map((length, axis) =>
    Math.max(1, Math.floor(length / (coarsening * CELL_ANGSTROM[axis]))),
  );
  const cells = new Int32Array(atoms);
  const starts = new Int32Array(counts[0] * counts[1] * counts[2] + 1);
  for (let atom = 0; atom < atoms; atom++) {
    for (let axis = 0; axis < 3; axis++) {
      const fraction = positions[3 * atom + axis] / box[axis];
      const cell = Math.min(counts[axis] - 1, Math.floor((fraction - Math.floor(fraction)) * counts[axis]));
      cells[atom] = cells[atom] * counts[axis] + cell;
    }
    starts[cells[atom]]++;
  }
  for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
  const [order, origins, wraps] = [
    new Int32Array(atoms),
    new Float64Array(3 * atoms),
    new Float64Array(3 * atoms),
  ];
  for (let atom = 0; atom < atoms; atom++) {
    const rank = --starts[cells[atom]];
    order[rank] = atom;
    for (let axis = 0; axis < 3; axis++) {
      wraps[3 * rank + axis] = Math.floor(positions[3 * atom + axis] / box[axis]);
      origins[3 * rank + axis] = positions[3 * atom + axis] - wraps[3 * rank + axis] * box[axis];
    }
  }
  return {
    box,
    order,
    origins,
    wraps,
    counts,
    widths: box.map((length, axis) => length / counts[axis]),
    starts,
  };
}

/** Lists pairs in time proportional to the atoms. A new list overwrites the last one's partners. */
export class PairSearch {
  private readonly excluded: readonly Int32Array[];
  private readonly reach: number;
  /** For each rank, the latest rank that excludes it. */
  private readonly marks: Int32Array;
  private partners: Int32Array = new Int32Array(0);
  private count = 0;

  /** `reach` must be under every length of the box. */
  constructor(excluded: readonly Int32Array[], reach: number) {
    this.excluded = excluded;
    this.reach = reach;
    this.marks = new Int32Array(excluded.length);
  }

  list(positions: Float64Array, box: Box): PairList {
    const cells = sortIntoCells(positions, box);
    const { order, origins, wraps } = cells;
    const ranks = new Int32Array(order.length);
    for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
    const rows: number[] = [];
    this.count = 0;
    this.marks.fill(-1);
    for (let rank = 0; rank < order.length; rank++) {
      for (const other of this.excluded[order[rank]]) this.marks[ranks[other]] = rank;
      this.addRows(cells, rank, rows);
    }
    return { box, order, origins, wraps, rows, partners: this.partners };
  }

  private addRows(cells: Cells, rank: number, rows: number[]): void {
    const { box, origins } = cells;
    const [x, y, z] = [origins[3 * rank], origins[3 * rank + 1], origins[3 * rank + 2]];
    const lowest = (at: number, axis: number): number => (at > box[axis] - this.reach ? -1 : 0);
    const highest = (at: number): number => (at < this.reach ? 1 : 0);
    for (let a = lowest(x, 0); a <= highest(x); a++) {
      for (let b = lowest(y, 1); b <= highest(y); b++) {
        for (let c = lowest(z, 2); c <= highest(z); c++) {
          const before = this.count;
          this.addSphere(cells, rank, x + a * box[0], y + b * box[1], z + c * box[2]);
          if (this.count > before) rows.push(rank, a, b, c, this.count);
        }
      }
    }
  }

  private addSphere(
    { counts, widths, starts, origins }: Cells,
    rank: number,
    x: number,
    y: number,
    z: number,
  ): void {
    const { reach, marks } = this;
    const partners = this.roomFor(marks.length);
    let { count } = this;
    const lastA = Math.min(counts[0] - 1, Math.floor((x + reach) / widths[0]));
    const lastB = Math.min(counts[1] - 1, Math.floor((y + reach) / widths[1]));
    for (let a = Math.max(0, Math.floor((x - reach) / widths[0])); a <= lastA; a++) {
      if (starts[(a + 1) * counts[1] * counts[2]] <= rank) continue;
      const gapX = Math.max(0, a * widths[0] - x, x - (a + 1) * widths[0]);
      for (let b = Math.max(0, Math.floor((y - reach) / widths[1])); b <= lastB; b++) {
        const gapY = Math.max(0, b * widths[1] - y, y - (b + 1) * widths[1]);
        const left = reach * reach - gapX * gapX - gapY * gapY;
        if (left <= 0) continue;
        const column = (a * counts[1] + b) * counts[2];
        const low = Math.min(counts[2], Math.max(0, Math.floor((z - Math.sqrt(left)) / widths[2])));
        const high = Math.min(counts[2], Math.max(0, Math.floor((z + Math.sqrt(left)) / widths[2]) + 1));
        const end = starts[column + high];
        for (let other = Math.max(rank + 1, starts[column + low]); other < end; other++) {
          const dx = x - origins[3 * other];
          const dy = y - origins[3 * other + 1];
          const dz = z - origins[3 * other + 2];
          // Counting by arithmetic spares a branch that no processor could predict.
          partners[count] = other;
          count += +(dx * dx + dy * dy + dz * dz < reach * reach) & +(marks[other] !== rank);
        }
      }
    }
    this.count = count;
  }

  private roomFor(more: number): Int32Array {
    if (this.count + more > this.partners.length) {
      const larger = new Int32Array(Math.ceil(1.5 * (this.count + more)));
      larger.set(this.partners);
      this.partners = larger;
    }
    return this.partners;
  }
}
