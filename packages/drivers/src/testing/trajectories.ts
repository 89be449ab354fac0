import { compute, inputOf } from './jobs.ts';

export const wall = (kind, lower, upper) => ({ kind, range: { lower, upper } });

export function dynamicsOf(topology, dynamics = {}, keywords = {}) {
  const own = { n_timesteps: 12, dt: 0.0005, ...dynamics };
  return inputOf(topology, { frag: {}, dynamics: own, ...keywords }, { driver: 'Dynamics' });
}

/** Runs a trajectory on the model, and adds its frames to the result. */
export async function simulate(input, options = {}) {
  const result = await compute(input, options);
  return { ...result, frames: result.output?.trajectory.frames };
}

/** Gives every atom of a fragment the velocity listed under its id. */
export function thrown(topology, byFragment) {
  const owner = (atom) => topology.fragments.findIndex((atoms) => atoms.includes(atom));
  return {
    ...topology,
    velocities: topology.symbols.flatMap((_, atom) => byFragment[owner(atom)] ?? [0, 0, 0]),
  };
}
