/** Each function gives an internal coordinate of some atoms, and writes its derivatives, x, y, z for each, to `slopes`. */
export type Coordinate = (positions: Float64Array, atoms: readonly number[], slopes: Float64Array) => number;

/** Keeps the derivatives of a straight angle, which have no direction, finite. */
const TINY = 1e-24;

export function distance(positions: Float64Array, atoms: readonly number[], slopes: Float64Array): number {
  const a = 3 * atoms[0];
  const b = 3 * atoms[1];
  const x = positions[a] - positions[b];
  const y = positions[a + 1] - positions[b + 1];
  const z = positions[a + 2] - positions[b + 2];
  const length = Math.sqrt(x * x + y * y + z * z);
  slopes[0] = x / length;
  slopes[1] = y / length;
  slopes[2] = z / length;
  for (let axis = 0; axis < 3; axis++) slopes[3 + axis] = -slopes[axis];
  return length;
}

const [u, v, w, m, n] = Array.from({ length: 5 }, () => new Float64Array(3));

function difference(positions: Float64Array, to: number, from: number, out: Float64Array): void {
  for (let axis = 0; axis < 3; axis++) out[axis] = positions[3 * to + axis] - positions[3 * from + axis];
}

function dot(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function cross(a: Float64Array, b: Float64Array, out: Float64Array): void {
  out[0] = a[1] * b[2] - a[2] * b[1];
  out[1] = a[2] * b[0] - a[0] * b[2];
  out[2] = a[0] * b[1] - a[1] * b[0];
}

/** With arms u and v and w = u × v: ∂θ/∂u = u × w / u² |w|, and ∂θ/∂v = w × v / v² |w|. */
export function angle(positions: Float64Array, atoms: readonly number[], slopes: Float64Array): number {
  difference(positions, atoms[0], atoms[1], u);
  difference(positions, atoms[2], atoms[1], v);
  cross(u, v, w);
  cross(u, w, m);
  cross(w, v, n);
  const area = Math.sqrt(dot(w, w) + TINY);
  const first = 1 / (dot(u, u) * area);
  const last = 1 / (dot(v, v) * area);
  for (let axis = 0; axis < 3; axis++) {
    slopes[axis] = first * m[axis];
    slopes[6 + axis] = last * n[axis];
    slopes[3 + axis] = -slopes[axis] - slopes[6 + axis];
  }
  return Math.atan2(area, dot(u, v));
}

/** In (−π, π], with IUPAC's sign. The bonds are u, v and w, and the planes' normals m = u × v and n = v × w. */
export function dihedral(positions: Float64Array, atoms: readonly number[], slopes: Float64Array): number {
  difference(positions, atoms[1], atoms[0], u);
  difference(positions, atoms[2], atoms[1], v);
  difference(positions, atoms[3], atoms[2], w);
  cross(u, v, m);
  cross(v, w, n);
  const axisSquared = dot(v, v);
  const axisLength = Math.sqrt(axisSquared);
  const first = -axisLength / (dot(m, m) + TINY);
  const last = axisLength / (dot(n, n) + TINY);
  const before = dot(u, v) / axisSquared;
  const after = dot(w, v) / axisSquared;
  for (let axis = 0; axis < 3; axis++) {
    slopes[axis] = first * m[axis];
    slopes[9 + axis] = last * n[axis];
    const shared = after * slopes[9 + axis] - before * slopes[axis];
    slopes[3 + axis] = shared - slopes[axis];
    slopes[6 + axis] = -shared - slopes[9 + axis];
  }
  return Math.atan2(axisLength * dot(u, n), dot(m, n));
}

/** The chain rule: adds ∂E/∂q times the slopes of q. */
export function addSlopes(
  gradient: Float64Array,
  atoms: readonly number[],
  slopes: Float64Array,
  derivative: number,
): void {
  for (let at = 0; at < atoms.length; at++) {
    const to = 3 * atoms[at];
    gradient[to] += derivative * slopes[3 * at];
    gradient[to + 1] += derivative * slopes[3 * at + 1];
    gradient[to + 2] += derivative * slopes[3 * at + 2];
  }
}
