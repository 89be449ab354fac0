import type { Vertex } from './force-field.ts';

/** A search that takes this many steps has met a graph too regular to be a molecule's. */
const MOST_STEPS = 1e6;

/**
 * For each atom of a residue, its place in a template with the same elements and bonds; undefined if there
 * is none. Like atoms, such as a carboxylate's oxygens, can be matched either way, and the choice decides
 * the order of an Amber improper. So atoms and candidates are tried in the order in which OpenMM tries them.
 */
export function matchGraph(residue: readonly Vertex[], template: readonly Vertex[]): number[] | undefined {
  if (residue.length !== template.length) return undefined;
  const candidates = residue.map((atom) =>
    [...template.keys()].filter((place) => isAlike(atom, template[place])),
  );
  if (candidates.some((places) => places.length === 0)) return undefined;
  const order = searchOrder(residue, candidates);
  const places = residue.map(() => -1);
  let steps = 0;
  const extend = (depth: number): boolean => {
    if (depth === order.length) return true;
    if (++steps > MOST_STEPS) return false;
    const atom = order[depth];
    const anchors = residue[atom].neighbours.map((other) => places[other]).filter((place) => place >= 0);
    for (const place of anchors.length > 0 ? template[anchors[0]].neighbours : candidates[atom]) {
      if (places.includes(place) || !isAlike(residue[atom], template[place])) continue;
      if (!anchors.every((anchor) => template[place].neighbours.includes(anchor))) continue;
      places[atom] = place;
      if (extend(depth + 1)) return true;
      places[atom] = -1;
    }
    return false;
  };
  return extend(0) ? places : undefined;
}

function isAlike(a: Vertex, b: Vertex): boolean {
  return (
    a.atomicNumber === b.atomicNumber &&
    a.neighbours.length === b.neighbours.length &&
    a.externalBonds === b.externalBonds
  );
}

/** Next comes the atom with the fewest candidates among those bonded to an earlier one. */
function searchOrder(residue: readonly Vertex[], candidates: readonly number[][]): number[] {
  const waiting = new Set(residue.keys());
  const frontier = new Set<number>();
  const order: number[] = [];
  while (waiting.size > 0) {
    const next = [...(frontier.size > 0 ? frontier : waiting)].reduce((a, b) =>
      (candidates[a].length - candidates[b].length || a - b) < 0 ? a : b,
    );
    order.push(next);
    waiting.delete(next);
    frontier.delete(next);
    for (const other of residue[next].neighbours) if (waiting.has(other)) frontier.add(other);
  }
  return order;
}
