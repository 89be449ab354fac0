/** The smooth part of Ewald's split, g(s) = erf(α r)/r, as a function of s = r². */

/** Past α² r² = 36, erf is 1 to the last bit. */
const SATURATED = 36;

/** g and dg/ds, from the Boys function: g = 2α/√π F₀(α² s), with F₁(t) = e⁻ᵗ Σ (2t)ᵏ/(2k + 3)!!. */
export function smoothCoulomb(alpha: number, squared: number): [value: number, slope: number] {
  const t = alpha * alpha * squared;
  if (t > SATURATED) return [squared ** -0.5, -0.5 * squared ** -1.5];
  let series = 0;
  for (let term = 1 / 3, k = 0; term > 1e-17 * series; k++) {
    series += term;
    term *= (2 * t) / (2 * k + 5);
  }
  const factor = ((2 * alpha) / Math.sqrt(Math.PI)) * Math.exp(-t);
  return [factor * (1 + 2 * t * series), -factor * alpha * alpha * series];
}

/** With this many, the error is about 10⁻¹⁰ of g(0), and the table fits the first cache beside the atoms. */
const INTERVALS = 256;

/**
 * Cubic Hermite pieces of g, raised to meet 1/r at the cutoff, so that a pair crosses it without a step in the
 * energy. Forces are the derivative of the same pieces.
 */
export interface ScreeningTable {
  /** Intervals for each Å² of s. */
  readonly density: number;
  /** For each interval, the coefficients of 1, f, f² and f³, where f runs from 0 to 1 across it. */
  readonly coefficients: Float64Array;
}

export function screeningTable(alpha: number, cutoff: number): ScreeningTable {
  const density = INTERVALS / cutoff ** 2;
  const coefficients = new Float64Array(4 * (INTERVALS + 1));
  const step = 1 / cutoff - smoothCoulomb(alpha, cutoff ** 2)[0];
  for (let interval = 0; interval <= INTERVALS; interval++) {
    const [left, leftSlope] = smoothCoulomb(alpha, interval / density);
    const [right, rightSlope] = smoothCoulomb(alpha, (interval + 1) / density);
    const [rise, start, end] = [right - left, leftSlope / density, rightSlope / density];
    coefficients.set([left + step, start, 3 * rise - 2 * start - end, start + end - 2 * rise], 4 * interval);
  }
  return { density, coefficients };
}
