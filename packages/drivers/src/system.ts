import type { Rules, System } from '@nmer/mbe';
import {
  atomicNumbersOf,
  CUTOFF_KEYS,
  fragmentsInUse,
  isFragmented,
  type Keywords,
  orderOf,
  periodsOf,
  type Topology,
} from '@nmer/schema';

const IN_ONE_PIECE: Rules = { level: 1, cutoffs: [], method: 'Centroid', metric: 'Max', scaledCaps: false };

/** A system that is computed in one piece is a single fragment, with its atoms in the input's order. */
export function systemOf(topology: Topology, keywords: Keywords): System {
  const fragments = topology.fragments.map((atoms, id) => ({
    atoms,
    charge: topology.fragment_formal_charges[id],
    unpairedElectrons: topology.fragment_multiplicities[id] - 1,
  }));
  const atomicNumbers = atomicNumbersOf(topology.symbols);
  const positionsAngstrom = new Float64Array(topology.geometry);
  if (isFragmented(keywords)) {
    const periods = periodsOf(keywords);
    return {
      atomicNumbers,
      positionsAngstrom,
      fragments,
      bonds: topology.connectivity,
      ...(periods && { periods }),
    };
  }
  const whole = {
    atoms: atomicNumbers.map((_, atom) => atom),
    charge: fragments.reduce((sum, fragment) => sum + fragment.charge, 0),
    unpairedElectrons: fragments.reduce((sum, fragment) => sum + fragment.unpairedElectrons, 0),
  };
  return { atomicNumbers, positionsAngstrom, fragments: [whole], bonds: [] };
}

export function rulesOf(topology: Topology, keywords: Keywords): Rules {
  const { frag } = keywords;
  if (!frag || !isFragmented(keywords)) return IN_ONE_PIECE;
  return {
    level: orderOf(frag.level),
    cutoffs: CUTOFF_KEYS.map((key) => frag.cutoffs[key]),
    method: frag.cutoff_type,
    metric: frag.distance_metric,
    included: fragmentsInUse(topology, keywords),
    reference: frag.reference_fragment,
    scaledCaps: frag.cap_placement === 'Scaled',
    smoothing: frag.cutoff_smoothing,
  };
}
