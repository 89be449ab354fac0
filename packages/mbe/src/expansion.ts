import { type Cut, cutsOf } from './caps.ts';
import { enumerate } from './enumerate.ts';
import { estimateKept, mostKept } from './estimate.ts';
import { windsRoundBox } from './images.ts';
import { type Search, searchFor } from './search.ts';
import { distance, type Sites, sitesOf } from './sites.ts';
import { eachIndex, type Steps } from './steps.ts';
import { cutoffOf, idsInUse, type Rules, type System } from './system.ts';
import { findRow, Rows, rowOf, type Table } from './table.ts';

/**
 * Every n-mer that must be computed. An n-mer is known by its number: monomers come first, then dimers,
 * and so on, each order in its table's order. With an n-mer, all its subsets are here too.
 */
export interface Expansion {
  readonly system: System;
  readonly rules: Rules;
  /** The id of each rank: the reference fragment first, the rest ascending. */
  readonly ids: Int32Array;
  readonly sites: Sites;
  /** The cut bonds of each fragment that has any, by id. */
  readonly cuts: ReadonlyMap<number, readonly Cut[]>;
  /** From the monomers up to the highest order that has any n-mer. */
  readonly tables: readonly Table[];
  /** The number of the first n-mer of each table. */
  readonly offsets: readonly number[];
  readonly count: number;
}

export class TooManyNmers extends Error {
  /** An estimate, or as far as counting got. */
  readonly count: number;
  /** The order at which the limit was passed. */
  readonly order: number;

  constructor(count: number, order: number) {
    super(`The expansion has ${count} n-mers or more.`);
    this.count = count;
    this.order = order;
  }
}

/** Fewer n-mers than this are counted in a moment, so no estimate is trusted to refuse them. */
const QUICKLY_COUNTED = 3e6;

/** Chooses the n-mers. Throws `TooManyNmers` past `limit`, before listing them when they are very many. */
export function* expand(system: System, rules: Rules, limit = Infinity): Steps<Expansion> {
  const ids = yield* participants(system, rules);
  const sites = yield* sitesOf(system, ids, rules.method);
  if (ids.length === 0)
    return { system, rules, ids, sites, cuts: new Map(), tables: [], offsets: [], count: 0 };
  const searches = yield* boundedSearches(sites, rules, limit);
  const rows = [monomerRows(rules.reference === undefined ? ids.length : 1)];
  let count = rows[0].count;
  // An n-mer that winds round the box now may stop doing so within the skin.
  const mayWind = system.periods !== undefined && rules.skin === undefined;
  for (const search of searches) {
    const kept = new Rows(search.order);
    yield* enumerate(search, (ranks) => {
      if (
        mayWind &&
        windsRoundBox(
          system,
          rules.method,
          Array.from(ranks, (rank) => ids[rank]),
        )
      )
        return;
      if (++count > limit) throw new TooManyNmers(count, search.order);
      kept.add(ranks);
    });
    rows.push(kept);
  }
  const expansion = yield* withTables({ system, rules, ids, sites }, rows);
  if (expansion.count > limit) throw new TooManyNmers(expansion.count, expansion.tables.length);
  return expansion;
}

/** The expansion that keeps these rows of ranks, one list for each order from the monomers up. */
export function* withTables(
  { system, rules, ids, sites }: Pick<Expansion, 'system' | 'rules' | 'ids' | 'sites'>,
  rows: Rows[],
): Steps<Expansion> {
  const tables = yield* withSubsets(rows, ids.length);
  const offsets = tables.map((_, at) => tables.slice(0, at).reduce((sum, table) => sum + table.count, 0));
  const count = offsets[tables.length - 1] + tables[tables.length - 1].count;
  return { system, rules, ids, sites, cuts: yield* cutsOf(system, rules.scaledCaps), tables, offsets, count };
}

/** The same n-mers at another geometry, whatever the cutoffs would keep there. */
export function* movedExpansion(expansion: Expansion, positionsAngstrom: Float64Array): Steps<Expansion> {
  const system = { ...expansion.system, positionsAngstrom };
  return { ...expansion, system, sites: yield* sitesOf(system, expansion.ids, expansion.rules.method) };
}

function* participants(system: System, rules: Rules): Steps<Int32Array> {
  const { reference } = rules;
  const ids = idsInUse(system, rules);
  if (reference === undefined) return ids;
  const ranked = new Int32Array([reference, ...ids.filter((id) => id !== reference)]);
  const sites = yield* sitesOf(system, ranked, rules.method);
  const cutoff = cutoffOf(rules, 2);
  const partners = [reference];
  yield* eachIndex(ranked.length, 1024, (rank) => {
    if (rank > 0 && distance(sites, 0, rank) <= cutoff) partners.push(ranked[rank]);
  });
  return new Int32Array(partners);
}

function* boundedSearches(sites: Sites, rules: Rules, limit: number): Steps<Search[]> {
  const searches: Search[] = [];
  for (let order = 2; order <= Math.min(rules.level, sites.fragments); order++) {
    searches.push(yield* searchFor(sites, rules, order));
  }
  const bound = searches.reduce((sum, search) => sum + mostKept(search), sites.fragments);
  if (bound <= Math.max(limit, QUICKLY_COUNTED)) return searches;
  let estimate = sites.fragments;
  for (const search of searches) {
    estimate += yield* estimateKept(search);
    if (estimate > Math.max(1.1 * limit, QUICKLY_COUNTED)) throw new TooManyNmers(estimate, search.order);
  }
  return searches;
}

function monomerRows(count: number): Rows {
  const rows = new Rows(1);
  for (const rank = new Int32Array(1); rank[0] < count; rank[0]++) rows.add(rank);
  return rows;
}

/** From the top down, each order gains what the one above lacks when a member is left out. */
function* withSubsets(rows: Rows[], fragments: number): Steps<Table[]> {
  const tables: Table[] = [];
  for (const own of rows.toReversed()) {
    const kept = yield* own.toTable(fragments, own.count);
    const above = tables[0];
    const face = new Int32Array(own.order);
    yield* eachIndex(above?.count ?? 0, 2048, (index) => {
      for (let omitted = 0; omitted < above.order; omitted++) {
        for (let k = 0; k < own.order; k++)
          face[k] = above.members[index * above.order + (k < omitted ? k : k + 1)];
        if (findRow(kept, face) < 0) own.add(face);
      }
    });
    if (own.count > 0)
      tables.unshift(own.count === kept.count ? kept : yield* own.toTable(fragments, kept.count));
  }
  return tables;
}

export function orderOf({ offsets }: Expansion, nmer: number): number {
  let order = offsets.length;
  while (offsets[order - 1] > nmer) order--;
  return order;
}

export function isKept(expansion: Expansion, nmer: number): boolean {
  const at = orderOf(expansion, nmer) - 1;
  return expansion.tables[at].kept[nmer - expansion.offsets[at]] === 1;
}

export function ranksOf(expansion: Expansion, nmer: number): Int32Array {
  const at = orderOf(expansion, nmer) - 1;
  return rowOf(expansion.tables[at], nmer - expansion.offsets[at]);
}

/** The ids of an n-mer's fragments, in the order in which its molecule holds them. */
export function fragmentsOf(expansion: Expansion, nmer: number): number[] {
  const { members, order } = expansion.tables[orderOf(expansion, nmer) - 1];
  const start = (nmer - expansion.offsets[order - 1]) * order;
  const ids: number[] = [];
  for (let k = 0; k < order; k++) ids.push(expansion.ids[members[start + k]]);
  return ids;
}

/** In Å. */
export function dimerDistance(expansion: Expansion, dimer: number): number {
  const ranks = ranksOf(expansion, dimer);
  return distance(expansion.sites, ranks[0], ranks[1]);
}

/** What an n-mer's cutoff is compared with, in Å: the `Max`, `Average` or `Min` of its pairs' distances. */
export function nmerDistance(expansion: Expansion, nmer: number): number {
  return measureOf(expansion.sites, expansion.rules.metric, ranksOf(expansion, nmer));
}

export function measureOf(sites: Sites, metric: Rules['metric'], ranks: Int32Array): number {
  let [least, most, sum] = [Infinity, 0, 0];
  for (let second = 1; second < ranks.length; second++) {
    for (let first = 0; first < second; first++) {
      const pair = distance(sites, ranks[first], ranks[second]);
      least = Math.min(least, pair);
      most = Math.max(most, pair);
      sum += pair;
    }
  }
  if (metric === 'Average') return (2 * sum) / (ranks.length * (ranks.length - 1));
  return metric === 'Min' ? least : most;
}

const subset = new Int32Array(8);

/** Visits the number and order of each non-empty proper subset of an n-mer, in a fixed order. */
export function eachSubset(
  expansion: Expansion,
  nmer: number,
  visit: (subset: number, order: number) => void,
): void {
  const ranks = ranksOf(expansion, nmer);
  for (let mask = 1; mask < (1 << ranks.length) - 1; mask++) {
    let order = 0;
    for (let k = 0; k < ranks.length; k++) if (mask & (1 << k)) subset[order++] = ranks[k];
    visit(expansion.offsets[order - 1] + findRow(expansion.tables[order - 1], subset), order);
  }
}
