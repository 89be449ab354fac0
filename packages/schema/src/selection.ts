import type { DebugKeywords, FragKeywords, Topology } from './input.ts';

interface Selecting {
  readonly frag?: Pick<FragKeywords, 'included_fragments'>;
  readonly debug: Pick<DebugKeywords, 'ignore_fragments' | 'max_fragments'>;
}

/** Whether n-mers are computed, rather than the whole system in one piece. */
export function isFragmented(keywords: Selecting): boolean {
  return keywords.frag !== undefined && !keywords.debug.ignore_fragments;
}

/**
 * The ids of the fragments that take part, ascending: the first `max_fragments` of the
 * `included_fragments`. A run in one piece takes every fragment.
 */
export function fragmentsInUse(topology: Pick<Topology, 'fragments'>, keywords: Selecting): number[] {
  const all = topology.fragments.map((_, id) => id);
  if (!isFragmented(keywords)) return all;
  const included = [...new Set(keywords.frag?.included_fragments ?? all)].sort((a, b) => a - b);
  return keywords.debug.max_fragments < 0 ? included : included.slice(0, keywords.debug.max_fragments);
}
