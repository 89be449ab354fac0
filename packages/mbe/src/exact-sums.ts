import type { Sums } from './accumulator.ts';

/** Adding one of these and taking it away again rounds to a multiple of 2⁻¹⁸, 2⁻⁴⁴ or 2⁻⁷⁰. */
const ROUNDERS = [18, 44, 70].map((bits) => 1.5 * 2 ** (52 - bits));

/**
 * Sums whose bits do not depend on the order of their terms. Each term is cut into three fixed-point
 * pieces, which add without rounding for up to 2²⁷ terms while the sum stays below 2³³. What is dropped of
 * a term is under 10⁻²¹.
 */
export class ExactSums implements Sums {
  private readonly pieces: Float64Array;

  constructor(length: number) {
    this.pieces = new Float64Array(ROUNDERS.length * length);
  }

  addProduct(at: number, a: number, b: number): void {
    let rest = a * b;
    for (let piece = 0; piece < ROUNDERS.length; piece++) {
      const rounded = rest + ROUNDERS[piece] - ROUNDERS[piece];
      this.pieces[ROUNDERS.length * at + piece] += rounded;
      rest -= rounded;
    }
  }

  total(at: number): number {
    const first = ROUNDERS.length * at;
    return this.pieces[first] + (this.pieces[first + 1] + this.pieces[first + 2]);
  }
}
