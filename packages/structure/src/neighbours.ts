/** Gets two points, the lower index first. Returning `'stop'` ends the search. */
export type PairVisitor = (first: number, second: number, distance: number) => 'stop' | undefined;

function hashOf(x: number, y: number, z: number): number {
  // x is not scrambled, so that the three cells of a row lie side by side in memory.
  return x + Math.imul(y, 0x9e3779b1) + Math.imul(z, 0x85ebca77);
}

/**
 * Visits once each pair of the given points that lie within `reach` of each other, in time and memory
 * linear in their number, however far they are spread. Points go one by one into a hashed grid of
 * cells as wide as `reach`, and each is first compared with the earlier points of the 27 cells around it.
 */
export function forEachPairWithin(
  coordinates: ArrayLike<number>,
  points: readonly number[],
  reach: number,
  visit: PairVisitor,
): void {
  const mask = 2 ** Math.ceil(Math.log2(2 * points.length + 2)) - 1;
  const lastInBucket = new Int32Array(mask + 1).fill(-1);
  const previous = new Int32Array(points.length);
  const cells = new Int32Array(3 * points.length);

  for (let slot = 0; slot < points.length; slot++) {
    const point = points[slot];
    const x = coordinates[3 * point];
    const y = coordinates[3 * point + 1];
    const z = coordinates[3 * point + 2];
    const cellX = Math.floor(x / reach);
    const cellY = Math.floor(y / reach);
    const cellZ = Math.floor(z / reach);
    for (let around = 0; around < 27; around++) {
      const i = cellX + (around % 3) - 1;
      const j = cellY + (((around / 3) | 0) % 3) - 1;
      const k = cellZ + ((around / 9) | 0) - 1;
      for (let held = lastInBucket[hashOf(i, j, k) & mask]; held >= 0; held = previous[held]) {
        if (cells[3 * held] !== i || cells[3 * held + 1] !== j || cells[3 * held + 2] !== k) continue;
        const other = points[held];
        const distance = distanceBetween(coordinates, point, other);
        if (distance <= reach && visit(Math.min(point, other), Math.max(point, other), distance) === 'stop')
          return;
      }
    }
    const bucket = hashOf(cellX, cellY, cellZ) & mask;
    cells[3 * slot] = cellX;
    cells[3 * slot + 1] = cellY;
    cells[3 * slot + 2] = cellZ;
    previous[slot] = lastInBucket[bucket];
    lastInBucket[bucket] = slot;
  }
}

export function distanceBetween(coordinates: ArrayLike<number>, first: number, second: number): number {
  const x = coordinates[3 * first] - coordinates[3 * second];
  const y = coordinates[3 * first + 1] - coordinates[3 * second + 1];
  const z = coordinates[3 * first + 2] - coordinates[3 * second + 2];
  return Math.sqrt(x * x + y * y + z * z);
}
