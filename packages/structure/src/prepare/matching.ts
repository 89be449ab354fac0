/** Edmonds' search for an alternating path, through odd rings too. Can. J. Math. 17, 449 (1965). */

export interface Matching {
  readonly neighbours: readonly (readonly number[])[];
  /** −1 for a vertex without one. */
  readonly mates: Int32Array;
}

/** The alternating tree of one search. A blossom is an odd ring, shrunk to its base. */
interface Tree {
  readonly parents: Map<number, number>;
  readonly bases: Map<number, number>;
  /** The vertices at an even distance from the root, in the order of their discovery. */
  readonly outer: Set<number>;
}

function shrinkBlossom(
  { mates }: Matching,
  { parents, bases, outer }: Tree,
  first: number,
  second: number,
): void {
  const baseOf = (vertex: number): number => bases.get(vertex) ?? vertex;
  const above = (base: number): number => (mates[base] < 0 ? -1 : baseOf(parents.get(mates[base]) ?? -1));
  const ancestors = new Set<number>();
  for (let at = baseOf(first); at >= 0; at = above(at)) ancestors.add(at);
  let base = baseOf(second);
  while (!ancestors.has(base)) base = above(base);

  const ring = new Set<number>();
  for (let [at, across] of [
    [first, second],
    [second, first],
  ]) {
    while (baseOf(at) !== base) {
      ring.add(baseOf(at)).add(baseOf(mates[at]));
      parents.set(at, across);
      across = mates[at];
      at = parents.get(across) ?? -1;
    }
  }
  for (const vertex of [...outer, ...parents.keys()]) {
    if (!ring.has(baseOf(vertex))) continue;
    bases.set(vertex, base);
    outer.add(vertex);
  }
}

function flipPath({ mates }: Matching, { parents }: Tree, end: number): void {
  for (let at = end; at >= 0; ) {
    const parent = parents.get(at) ?? -1;
    const next = mates[parent];
    mates[at] = parent;
    mates[parent] = at;
    at = next;
  }
}

/**
 * Gives `root` a mate if it can, among the `usable` vertices. All that had a mate keep one, but for
 * at most one that is `dispensable`.
 */
export function cover(
  matching: Matching,
  root: number,
  usable: (vertex: number) => boolean,
  dispensable: (vertex: number) => boolean = (): boolean => false,
): boolean {
  const { neighbours, mates } = matching;
  if (mates[root] >= 0) return true;
  const tree: Tree = { parents: new Map(), bases: new Map(), outer: new Set([root]) };
  const { parents, bases, outer } = tree;
  for (const vertex of outer) {
    if (vertex !== root && dispensable(vertex)) {
      const mate = mates[vertex];
      mates[vertex] = -1;
      flipPath(matching, tree, mate);
      return true;
    }
    for (const next of neighbours[vertex]) {
      const together = (bases.get(vertex) ?? vertex) === (bases.get(next) ?? next);
      if (together || mates[vertex] === next || !usable(next)) continue;
      if (outer.has(next)) shrinkBlossom(matching, tree, vertex, next);
      else if (!parents.has(next)) {
        parents.set(next, vertex);
        if (mates[next] < 0) {
          flipPath(matching, tree, next);
          return true;
        }
        outer.add(mates[next]);
      }
    }
  }
  return false;
}
