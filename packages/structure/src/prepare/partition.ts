export type Link = readonly [number, number];

/** The connected pieces of a graph, each ascending, in the order of their first members. */
export function piecesOf(count: number, links: Iterable<Link>): number[][] {
  const parents = Int32Array.from({ length: count }, (_, member) => member);
  function rootOf(member: number): number {
    let root = member;
    while (parents[root] !== root) {
      parents[root] = parents[parents[root]];
      root = parents[root];
    }
    return root;
  }
  for (const [first, second] of links) parents[rootOf(first)] = rootOf(second);
  const pieces = new Map<number, number[]>();
  for (let member = 0; member < count; member++) {
    const root = rootOf(member);
    if (!pieces.get(root)?.push(member)) pieces.set(root, [member]);
  }
  return [...pieces.values()];
}

/** The piece that each member is in. */
export function ownersOf(count: number, pieces: readonly (readonly number[])[]): Int32Array {
  const owners = new Int32Array(count).fill(-1);
  pieces.forEach((members, piece) => {
    for (const member of members) owners[member] = piece;
  });
  return owners;
}

export function neighboursOf(count: number, links: Iterable<Link>): number[][] {
  const neighbours = Array.from({ length: count }, (): number[] => []);
  for (const [first, second] of links) {
    neighbours[first].push(second);
    neighbours[second].push(first);
  }
  return neighbours;
}
