/** 2²⁷ + 1, which splits a double into halves whose products are exact. */
const SPLITTER = 134217729;

/** An array of sums. */
export interface Sums {
  addProduct(at: number, a: number, b: number): void;
}

/** Sums that carry their rounding errors along, and so are as good as if taken in twice the precision. */
export class Accumulator implements Sums {
  private readonly sums: Float64Array;
  private readonly errors: Float64Array;

  constructor(length: number) {
    this.sums = new Float64Array(length);
    this.errors = new Float64Array(length);
  }

  /** Knuth's two-sum. */
  add(at: number, term: number): void {
    const before = this.sums[at];
    const after = before + term;
    const taken = after - before;
    this.errors[at] += before - (after - taken) + (term - taken);
    this.sums[at] = after;
  }

  /** Dekker's exact product, so that a large coefficient magnifies no rounding. */
  addProduct(at: number, a: number, b: number): void {
    const [aHigh, bHigh] = [upperHalf(a), upperHalf(b)];
    const [aLow, bLow] = [a - aHigh, b - bHigh];
    this.add(at, a * b);
    this.errors[at] += aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
  }

  totals(): Float64Array {
    return this.sums.map((sum, at) => sum + this.errors[at]);
  }
}

function upperHalf(value: number): number {
  const scaled = SPLITTER * value;
  return scaled - (scaled - value);
}
