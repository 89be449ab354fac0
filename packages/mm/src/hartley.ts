/**
 * The Hartley transform along each axis of a real grid: H(k) = Σ x(j) (cos + sin)(2π jk/n). It is real, is
 * its own inverse but for the factor n, and diagonalises any convolution that is even along each axis.
 * Neighbouring columns go through Stockham's FFT as the real and imaginary parts of one.
 */

/** The least length of at least this many points that can be transformed: even, with factors 2 and 3 only. */
export function transformLength(least: number): number {
  let best = Infinity;
  for (let base = 2; base < 3 * least + 2; base *= 3) {
    let length = base;
    while (length < least) length *= 2;
    best = Math.min(best, length);
  }
  return best;
}

/** Transforms `grid`, z running fastest. Returns the array that holds the result, then the other. */
export function hartley(grid: Float64Array, spare: Float64Array, lengths: readonly number[]): Float64Array[] {
  let [from, to] = [grid, spare];
  for (const length of lengths) {
    for (let left = length; left > 1; [from, to] = [to, from]) {
      const radix = left % 3 === 0 ? 3 : 2;
      (radix === 3 ? splitInThree : splitInTwo)(from, to, left, grid.length / left);
      left /= radix;
    }
    separate(from, to, length, grid.length / length);
    [from, to] = [to, from];
  }
  return [from, to];
}

/** One pass over `rows` rows of `width` numbers. */
function splitInTwo(from: Float64Array, to: Float64Array, rows: number, width: number): void {
  const half = from.length >> 1;
  for (let row = 0; 2 * row < rows; row++) {
    const cos = Math.cos((2 * Math.PI * row) / rows);
    const sin = -Math.sin((2 * Math.PI * row) / rows);
    const end = (row + 1) * width;
    for (let a = row * width, out = 2 * a; a < end; a += 2, out += 2) {
      const ar = from[a];
      const ai = from[a + 1];
      const br = from[a + half];
      const bi = from[a + half + 1];
      to[out] = ar + br;
      to[out + 1] = ai + bi;
      to[out + width] = (ar - br) * cos - (ai - bi) * sin;
      to[out + width + 1] = (ar - br) * sin + (ai - bi) * cos;
    }
  }
}

const SIN_60 = Math.sqrt(3) / 2;

function splitInThree(from: Float64Array, to: Float64Array, rows: number, width: number): void {
  const third = (from.length / 3) | 0;
  for (let row = 0; 3 * row < rows; row++) {
    const cos = Math.cos((2 * Math.PI * row) / rows);
    const sin = -Math.sin((2 * Math.PI * row) / rows);
    const cosTwice = cos * cos - sin * sin;
    const sinTwice = 2 * cos * sin;
    const end = (row + 1) * width;
    for (let a = row * width, out = 3 * a; a < end; a += 2, out += 2) {
      const b = a + third;
      const c = b + third;
      const sumR = from[b] + from[c];
      const sumI = from[b + 1] + from[c + 1];
      const turnR = SIN_60 * (from[b + 1] - from[c + 1]);
      const turnI = SIN_60 * (from[c] - from[b]);
      const midR = from[a] - sumR / 2;
      const midI = from[a + 1] - sumI / 2;
      to[out] = from[a] + sumR;
      to[out + 1] = from[a + 1] + sumI;
      to[out + width] = (midR + turnR) * cos - (midI + turnI) * sin;
      to[out + width + 1] = (midR + turnR) * sin + (midI + turnI) * cos;
      to[out + 2 * width] = (midR - turnR) * cosTwice - (midI - turnI) * sinTwice;
      to[out + 2 * width + 1] = (midR - turnR) * sinTwice + (midI - turnI) * cosTwice;
    }
  }
}

/** Takes each pair of columns' transforms from Z(k) and Z(−k), and transposes, so that the next axis leads. */
function separate(from: Float64Array, to: Float64Array, rows: number, width: number): void {
  for (let column = 0; column < width; column += 2) {
    for (let row = 0; row < rows; row++) {
      const own = row * width + column;
      const mirror = (row === 0 ? 0 : rows - row) * width + column;
      to[column * rows + row] = (from[own] + from[mirror] - from[own + 1] + from[mirror + 1]) / 2;
      to[(column + 1) * rows + row] = (from[own] - from[mirror] + from[own + 1] + from[mirror + 1]) / 2;
    }
  }
}
