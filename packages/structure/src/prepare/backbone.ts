import type { Graph } from './graph.ts';
import { type Link, ownersOf, piecesOf } from './partition.ts';

/** Larger rings, such as cyclic peptides and the loops that disulfides close, are as unstrained as chains. */
const LARGEST_RING = 8;

function inSmallRing({ neighbours }: Graph, [start, end]: Link): boolean {
  const seen = new Set([start]);
  let front = neighbours[start].filter((atom) => atom !== end);
  for (let size = 3; size <= LARGEST_RING; size++) {
    for (const atom of front) seen.add(atom);
    front = front.flatMap((atom) => neighbours[atom]).filter((atom) => !seen.has(atom));
    if (front.includes(end)) return true;
  }
  return false;
}

/** N–Cα–C(=O)–N. Where atoms have names they must agree, which keeps a ligand's amides whole. */
function isBackbone({ symbols, neighbours, sites }: Graph, [alpha, carbonyl]: Link): boolean {
  const has = (atom: number, symbol: string): boolean =>
    neighbours[atom].some((other) => symbols[other] === symbol);
  if (symbols[alpha] !== 'C' || neighbours[alpha].length !== 4 || !has(alpha, 'N')) return false;
  if (symbols[carbonyl] !== 'C' || neighbours[carbonyl].length !== 3) return false;
  if (!has(carbonyl, 'O') || !has(carbonyl, 'N')) return false;
  return (
    !sites ||
    neighbours[carbonyl].some((atom) => symbols[atom] === 'N' && sites[atom].residue !== sites[alpha].residue)
  );
}

/** The Cα–C bonds to cut, Cα first: in each molecule, every `stride`th. */
export function backboneCuts(graph: Graph, stride: number): Link[] {
  const count = graph.symbols.length;
  const molecules = ownersOf(count, piecesOf(count, graph.bonds));
  const chains = new Map<number, Link[]>();
  for (const [first, second] of graph.bonds) {
    const bond: Link = graph.neighbours[first].length === 4 ? [first, second] : [second, first];
    if (!isBackbone(graph, bond) || inSmallRing(graph, bond)) continue;
    if (!chains.get(molecules[first])?.push(bond)) chains.set(molecules[first], [bond]);
  }
  // Without residues, one such bond does not make a peptide.
  return [...chains.values()]
    .filter((cuts) => graph.sites || cuts.length > 1)
    .flatMap((cuts) => cuts.sort(([a], [b]) => a - b).filter((_, place) => (place + 1) % stride === 0));
}
