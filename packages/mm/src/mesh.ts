/** The reciprocal part of smooth particle-mesh Ewald (Essmann et al., J. Chem. Phys. 103, 8577, 1995). */
import { hartley } from './hartley.ts';
import { type Box, COULOMB } from './model.ts';

const ORDER = 5;

/** Writes the B-spline's weights on ORDER successive points, and their derivatives, from `at` on. */
function spline(fraction: number, weights: Float64Array, slopes: Float64Array, at: number): void {
  weights[at] = 1;
  for (let degree = 1; degree < ORDER; degree++) {
    weights[at + degree] = 0;
    for (let point = degree; point >= 0; point--) {
      const lower = point > 0 ? weights[at + point - 1] : 0;
      const own = weights[at + point];
      slopes[at + point] = lower - own;
      weights[at + point] = ((fraction + degree - point) * lower + (point + 1 - fraction) * own) / degree;
    }
  }
}

/** |b(m)|⁻², by which splines damp each wave. It vanishes at the shortest, which takes its neighbour's. */
function dampingOf(length: number): Float64Array {
  const weights = new Float64Array(ORDER);
  spline(0, weights, new Float64Array(ORDER), 0);
  return Float64Array.from({ length }, (_, index) => {
    const phase = (2 * Math.PI * (2 * index === length ? index - 1 : index)) / length;
    const part = (wave: (angle: number) => number): number =>
      weights.reduce((sum, weight, point) => sum + weight * wave(phase * point), 0);
    return part(Math.cos) ** 2 + part(Math.sin) ** 2;
  });
}

export class Mesh {
  private readonly charges: Float64Array;
  private readonly alpha: number;
  private readonly lengths: readonly number[];
  private readonly dampings: Float64Array[];
  private readonly grids: Float64Array[];
  /** For each atom, axis and point of its spline: the point's offset in the grid, its weight and its slope. */
  private readonly points: Int32Array;
  private readonly weights: Float64Array;
  private readonly slopes: Float64Array;

  /** `lengths` are numbers of points, from `transformLength`. */
  constructor(charges: Float64Array, alpha: number, lengths: readonly number[]) {
    this.charges = charges;
    this.alpha = alpha;
    this.lengths = lengths;
    this.dampings = lengths.map(dampingOf);
    this.grids = [0, 1].map(() => new Float64Array(lengths[0] * lengths[1] * lengths[2]));
    this.points = new Int32Array(3 * ORDER * charges.length);
    this.weights = new Float64Array(this.points.length);
    this.slopes = new Float64Array(this.points.length);
  }

  /** The waves' energy, less each charge's own, with a uniform background that cancels any net charge. */
  energy(positions: Float64Array, box: Box, gradient: Float64Array): number {
    const { charges, alpha, lengths } = this;
    const [grid, other] = this.grids;
    let [net, squares] = [0, 0];
    grid.fill(0);
    for (let atom = 0; atom < charges.length; atom++) {
      this.locate(atom, positions, box);
      this.spread(atom, grid);
      net += charges[atom];
      squares += charges[atom] * charges[atom];
    }
    const [waves, spare] = hartley(grid, other, lengths);
    const energy = this.convolve(waves, box);
    const [potential] = hartley(waves, spare, lengths);
    for (let atom = 0; atom < charges.length; atom++) this.interpolate(atom, potential, box, gradient);
    const background = (Math.PI * net * net) / (2 * box[0] * box[1] * box[2] * alpha * alpha);
    return energy - COULOMB * ((alpha * squares) / Math.sqrt(Math.PI) + background);
  }

  private locate(atom: number, positions: Float64Array, box: Box): void {
    const { lengths, points } = this;
    for (let axis = 2, stride = 1; axis >= 0; stride *= lengths[axis--]) {
      const fraction = positions[3 * atom + axis] / box[axis];
      const place = (fraction - Math.floor(fraction)) * lengths[axis];
      const at = (3 * atom + axis) * ORDER;
      spline(place - Math.floor(place), this.weights, this.slopes, at);
      for (let point = 0, index = place | 0; point < ORDER; point++, index++) {
        if (index >= lengths[axis]) index = 0;
        points[at + point] = stride * index;
      }
    }
  }

  private spread(atom: number, grid: Float64Array): void {
    const { points, weights } = this;
    const x = 3 * ORDER * atom;
    const z = x + 2 * ORDER;
    for (let a = x; a < x + ORDER; a++) {
      for (let b = x + ORDER; b < z; b++) {
        const row = points[a] + points[b];
        const share = this.charges[atom] * weights[a] * weights[b];
        for (let c = z; c < z + ORDER; c++) grid[row + points[c]] += share * weights[c];
      }
    }
  }

  /** Multiplies each wave by G(m) = exp(−π² m²/α²) |b(m)|² / π V m², and returns Σ G H²/2. */
  private convolve(waves: Float64Array, box: Box): number {
    const squares = this.dampings.map((damping, axis) =>
      damping.map((_, index) => (Math.min(index, damping.length - index) / box[axis]) ** 2),
    );
    const [x, y, z] = squares.map((own, axis) =>
      own.map(
        (square, index) => Math.exp(-square * (Math.PI / this.alpha) ** 2) / this.dampings[axis][index],
      ),
    );
    const along = squares[2];
    const scale = COULOMB / (Math.PI * box[0] * box[1] * box[2]);
    let energy = 0;
    for (let a = 0, at = 0; a < x.length; a++) {
      for (let b = 0; b < y.length; b++) {
        const factor = scale * x[a] * y[b];
        const across = squares[0][a] + squares[1][b];
        for (let c = 0; c < z.length; c++, at++) {
          const influence = at === 0 ? 0 : (factor * z[c]) / (across + along[c]);
          energy += influence * waves[at] * waves[at];
          waves[at] *= influence;
        }
      }
    }
    return energy / 2;
  }

  private interpolate(atom: number, potential: Float64Array, box: Box, gradient: Float64Array): void {
    const { points, weights, slopes, lengths } = this;
    const x = 3 * ORDER * atom;
    const z = x + 2 * ORDER;
    let alongX = 0;
    let alongY = 0;
    let alongZ = 0;
    for (let a = x; a < x + ORDER; a++) {
      for (let b = x + ORDER; b < z; b++) {
        const row = points[a] + points[b];
        let value = 0;
        let slope = 0;
        for (let c = z; c < z + ORDER; c++) {
          const here = potential[row + points[c]];
          value += weights[c] * here;
          slope += slopes[c] * here;
        }
        alongX += slopes[a] * weights[b] * value;
        alongY += weights[a] * slopes[b] * value;
        alongZ += weights[a] * weights[b] * slope;
      }
    }
    gradient[3 * atom] += (this.charges[atom] * alongX * lengths[0]) / box[0];
    gradient[3 * atom + 1] += (this.charges[atom] * alongY * lengths[1]) / box[1];
    gradient[3 * atom + 2] += (this.charges[atom] * alongZ * lengths[2]) / box[2];
  }
}
