/** A density or its potential at points. A thread sums a few clouds in 32 bits, and the host adds those sums. */
import type { Field } from '@nmer/engine';
import { concatenated, type Matrix, matrix, rowsOf } from '@nmer/kernels';
import type { Cloud } from './clouds.ts';
import type { Block, Crew } from './crew.ts';
import { DeviceFault } from './device.ts';
import { CLOUD_HEAD, CLOUDS_PER_THREAD } from './program.ts';
import { LONGEST_SIDE, ranges, Script } from './script.ts';

/** Bounds the time of one dispatch. */
const CLOUDS_PER_BLOCK = 2048;

export function fieldOn(crew: Crew, clouds: readonly Cloud[], potential: boolean): Field {
  const longest = clouds.reduce((most, { coefficients }) => Math.max(most, coefficients.length), CLOUD_HEAD);
  const groups = ranges(clouds.length, Math.min(CLOUDS_PER_BLOCK, crew.blockNumbers / longest)).map((range) =>
    tablesOf(clouds.slice(...range)),
  );
  const mostPoints = Math.min(LONGEST_SIDE, crew.blockNumbers / (CLOUDS_PER_BLOCK / CLOUDS_PER_THREAD));

  function* blocks(positions: Matrix, values: Float64Array): Generator<Block> {
    let turn = 0;
    for (const { heads, coefficients } of groups) {
      for (const [first, end] of ranges(values.length, Math.min(mostPoints, values.length / crew.size + 1))) {
        const script = new Script(crew, turn++ % crew.size);
        const [points, clouds] = [script.upload(rowsOf(positions, first, end)), script.upload(heads)];
        script.fetchField(
          { points, clouds, coefficients: script.upload(coefficients).tensor, potential },
          (sums) => {
            for (let at = 0; at < sums.length; at++) values[first + (at % (end - first))] += sums[at];
          },
        );
        yield script.block();
      }
    }
  }
  return (positionsBohr): Float64Array => {
    const values = new Float64Array(positionsBohr.length / 3);
    crew.run(blocks(matrix(values.length, 3, positionsBohr), values));
    if (!values.every(Number.isFinite)) throw new DeviceFault("a point is too far away for a GPU's numbers");
    return values;
  };
}

function tablesOf(clouds: readonly Cloud[]): { heads: Matrix; coefficients: Matrix } {
  const heads = matrix(clouds.length, CLOUD_HEAD);
  let start = 0;
  for (const [row, { centreBohr, exponent, order, coefficients }] of clouds.entries()) {
    heads.data.set([...centreBohr, Math.sqrt(exponent), order, start], row * CLOUD_HEAD);
    start += coefficients.length;
  }
  const parts = clouds.map(({ coefficients }) => matrix(1, coefficients.length, coefficients));
  return { heads, coefficients: matrix(1, start, concatenated(parts)) };
}
