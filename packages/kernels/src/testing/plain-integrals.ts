/**
 * A second opinion that shares no method with the kernels: Obara and Saika's recurrence
 * (J. Chem. Phys. 84, 3963, 1986) on single primitives, with the Boys function by quadrature.
 */
import { cartesianPowers, type Shell } from '../shells.ts';

export interface Primitive {
  weight: number;
  exponent: number;
  centre: readonly number[];
  powers: readonly number[];
}

export type Contracted = Primitive[];

export function functionsOf(shells: readonly Shell[]): Contracted[] {
  return shells.flatMap(({ contractions, momentum, exponents, centreBohr }) =>
    contractions.flatMap((weights) =>
      cartesianPowers(momentum).map((powers) =>
        exponents.map((exponent, k) => ({ weight: weights[k], exponent, centre: centreBohr, powers })),
      ),
    ),
  );
}

export const ONE: Contracted = [{ weight: 1, exponent: 0, centre: [0, 0, 0], powers: [0, 0, 0] }];

/** Tanh-sinh quadrature of ∫₀¹ t^2m exp(−T t²) dt. */
function boys(order: number, argument: number) {
  const step = 1 / 64;
  let sum = 0;
  for (let k = -230; k <= 230; k++) {
    const u = (Math.PI / 2) * Math.sinh(k * step);
    const t = 1 / (1 + Math.exp(-2 * u));
    sum += (t ** (2 * order) * Math.exp(-argument * t * t) * Math.cosh(k * step)) / Math.cosh(u) ** 2;
  }
  return (sum * step * Math.PI) / 4;
}

const squaredDistance = (a: readonly number[], b: readonly number[]) =>
  a.reduce((s, x, i) => s + (x - b[i]) ** 2, 0);

function gaussianProduct(a: Primitive, b: Primitive) {
  const exponent = a.exponent + b.exponent;
  const centre = a.centre.map((x, i) => (a.exponent * x + b.exponent * b.centre[i]) / exponent);
  const decay = Math.exp((-a.exponent * b.exponent * squaredDistance(a.centre, b.centre)) / exponent);
  return { exponent, centre, factor: a.weight * b.weight * decay };
}

function primitiveRepulsion(four: Primitive[]) {
  const sides = [gaussianProduct(four[0], four[1]), gaussianProduct(four[2], four[3])];
  const total = sides[0].exponent + sides[1].exponent;
  const reduced = (sides[0].exponent * sides[1].exponent) / total;
  const argument = reduced * squaredDistance(sides[0].centre, sides[1].centre);
  const known = new Map<string, number>();

  // `powers` holds x, y, z of each of the four functions.
  function integral(powers: number[], m: number): number {
    const key = `${powers} ${m}`;
    const slot = powers.findIndex((power) => power > 0);
    if (!known.has(key)) known.set(key, slot < 0 ? boys(m, argument) : lower(powers, slot, m));
    return known.get(key) as number;
  }

  function lower(powers: number[], slot: number, m: number) {
    const [which, axis] = [Math.floor(slot / 3), slot % 3];
    const [own, other] = which < 2 ? sides : sides.toReversed();
    const less = powers.with(slot, powers[slot] - 1);
    let value = (own.centre[axis] - four[which].centre[axis]) * integral(less, m);
    value += (other.exponent / total) * (other.centre[axis] - own.centre[axis]) * integral(less, m + 1);
    for (let partner = 0; partner < 4; partner++) {
      const count = less[3 * partner + axis];
      if (count === 0) continue;
      const least = less.with(3 * partner + axis, count - 1);
      value +=
        partner < 2 === which < 2
          ? (count / (2 * own.exponent)) *
            (integral(least, m) - (reduced / own.exponent) * integral(least, m + 1))
          : (count / (2 * total)) * integral(least, m + 1);
    }
    return value;
  }

  const prefactor = (2 * Math.PI ** 2.5) / (sides[0].exponent * sides[1].exponent * Math.sqrt(total));
  const powers = four.flatMap((primitive) => primitive.powers);
  return prefactor * sides[0].factor * sides[1].factor * integral(powers, 0);
}

/** (ab|cd); pass ONE for a missing function. */
export function repulsion(a: Contracted, b: Contracted, c: Contracted, d: Contracted) {
  let sum = 0;
  for (const i of a)
    for (const j of b) for (const k of c) for (const l of d) sum += primitiveRepulsion([i, j, k, l]);
  return sum;
}

/** ⟨a|b⟩ and ½⟨∇a|∇b⟩, by the trapezoid rule along each axis, which is exact to rounding for Gaussians. */
export function overlapAndKinetic(a: Contracted, b: Contracted) {
  const result = { overlap: 0, kinetic: 0 };
  for (const i of a) {
    for (const j of b) {
      const [x, y, z] = [0, 1, 2].map((axis) => alongAxis(i, j, axis));
      result.overlap += i.weight * j.weight * x[0] * y[0] * z[0];
      result.kinetic +=
        (i.weight * j.weight * (x[1] * y[0] * z[0] + x[0] * y[1] * z[0] + x[0] * y[0] * z[1])) / 2;
    }
  }
  return result;
}

function alongAxis(a: Primitive, b: Primitive, axis: number) {
  const { exponent, centre } = gaussianProduct(a, b);
  const step = 0.3 / Math.sqrt(exponent);
  const sums = [0, 0];
  for (let k = -30; k <= 30; k++) {
    const [f, g] = [a, b].map((primitive) => {
      const [x, n] = [centre[axis] + k * step - primitive.centre[axis], primitive.powers[axis]];
      const decay = Math.exp(-primitive.exponent * x * x);
      return [x ** n * decay, ((n && n * x ** (n - 1)) - 2 * primitive.exponent * x ** (n + 1)) * decay];
    });
    sums[0] += step * f[0] * g[0];
    sums[1] += step * f[1] * g[1];
  }
  return sums;
}
