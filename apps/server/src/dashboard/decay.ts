import type { DecayPoint, OrderDecay } from '@nmer/client/views';
import type { Table } from '../table/format.ts';

/** A cell is about as large as a dot of the plot. */
const COLUMNS = 128;
const ROWS_PER_DECADE = 6;
const [LEAST_EXPONENT, GREATEST_EXPONENT] = [-14, 2];
const ROWS = ROWS_PER_DECADE * (GREATEST_EXPONENT - LEAST_EXPONENT);

/** Of each order from dimers up that has any ΔE. The size of the answer does not grow with the table's. */
export function decayOf(table: Table): OrderDecay[] {
  return table.members
    .flatMap((_, at) => (at === 0 ? [] : orderDecay(table, at + 1)))
    .filter(({ points }) => points.length > 0);
}

function orderDecay({ starts, members, distance, deltaEnergy }: Table, order: number): OrderDecay {
  const [first, end] = [starts[order - 1], starts[order]];
  let farthest = Number.MIN_VALUE;
  for (let row = first; row < end; row++) {
    if (!Number.isNaN(deltaEnergy[row])) farthest = Math.max(farthest, distance[row]);
  }
  const counts = new Uint32Array(COLUMNS * ROWS);
  const largest = new Uint32Array(COLUMNS * ROWS);
  const sums = new Float64Array(COLUMNS);
  const nearest = new Float64Array(COLUMNS).fill(Infinity);
  for (let row = first; row < end; row++) {
    const size = Math.abs(deltaEnergy[row]);
    if (Number.isNaN(size)) continue;
    const column = Math.min(COLUMNS - 1, Math.floor((COLUMNS * distance[row]) / farthest));
    const cell = column * ROWS + heightOf(size);
    if (counts[cell]++ === 0 || size > Math.abs(deltaEnergy[largest[cell]])) largest[cell] = row;
    sums[column] += deltaEnergy[row];
    nearest[column] = Math.min(nearest[column], distance[row]);
  }
  const points = [...counts].flatMap((count, cell): DecayPoint[] => {
    if (count === 0) return [];
    const row = largest[cell];
    const fragments = [...members[order - 1].subarray((row - first) * order, (row - first + 1) * order)];
    return [
      { distance: shortened(distance[row]), deltaEnergy: shortened(deltaEnergy[row]), fragments, count },
    ];
  });
  return { order, points, tail: tailOf(nearest, sums) };
}

/** A dot needs no more digits. */
function shortened(value: number): number {
  return Number(value.toPrecision(6));
}

function heightOf(size: number): number {
  return Math.max(0, Math.min(ROWS - 1, Math.floor(ROWS_PER_DECADE * (Math.log10(size) - LEAST_EXPONENT))));
}

function tailOf(nearest: Float64Array, sums: Float64Array): [number, number][] {
  const tail: [number, number][] = [];
  let beyond = 0;
  for (let column = COLUMNS - 1; column >= 0; column--) {
    beyond += sums[column];
    if (nearest[column] < Infinity) tail.unshift([nearest[column], beyond]);
  }
  return tail;
}
