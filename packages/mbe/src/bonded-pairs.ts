import type { Expansion } from './expansion.ts';
import { eachIndex, type Steps } from './steps.ts';
import { findRow } from './table.ts';

export type FragmentPair = readonly [number, number];

/** Caps cancel only through the dimer across their bond. These are the bonds at which they do not. */
export interface UncancelledCaps {
  /** Bonded fragments that both take part, but whose dimer is not kept. */
  readonly dropped: readonly FragmentPair[];
  /** The partners that are bonded to the reference fragment: their dimers' ΔE holds the caps' energy. */
  readonly bondedToReference: readonly number[];
}

export function* uncancelledCaps({ ids, cuts, tables, rules }: Expansion): Steps<UncancelledCaps> {
  const bondedTo = (id: number): number[] => [...new Set(cuts.get(id)?.map((cut) => cut.outerFragment))];
  const ranks = new Int32Array(ids.reduce((most, id) => Math.max(most, id), 0) + 1).fill(-1);
  for (let rank = 0; rank < ids.length; rank++) ranks[ids[rank]] = rank;
  if (rules.reference !== undefined) {
    return { dropped: [], bondedToReference: bondedTo(rules.reference).filter((id) => ranks[id] >= 0) };
  }
  const dropped: FragmentPair[] = [];
  const dimers = tables.at(1);
  yield* eachIndex(cuts.size > 0 ? ids.length : 0, 1024, (rank) => {
    for (const other of bondedTo(ids[rank]).filter((id) => ranks[id] > rank)) {
      if (!dimers?.kept[findRow(dimers, Int32Array.of(rank, ranks[other]))]) dropped.push([ids[rank], other]);
    }
  });
  return { dropped, bondedToReference: [] };
}
