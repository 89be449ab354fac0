import { fixture, readJson } from './nmer.ts';

/** The first `count` of twelve waters in STO-3G, a fragment each. */
export function waters(count, keywords = {}, rest = {}) {
  const [{ symbols, geometry, fragments }] = readJson(fixture('energy/water12_centroid.json')).topologies;
  return {
    topologies: [
      {
        symbols: symbols.slice(0, 3 * count),
        geometry: geometry.slice(0, 9 * count),
        fragments: fragments.slice(0, count),
      },
    ],
    driver: 'Energy',
    model: { method: 'RestrictedHF', basis: 'STO-3G' },
    keywords: { frag: { level: 'Dimer' }, ...keywords },
    ...rest,
  };
}

export const TIGHT_SCF = { convergence_threshold: 1e-10, density_threshold: 1e-13, max_iters: 150 };
