import { functionCount } from '@nmer/basis';
import { atomicNumbersOf, type Guess, type Input, InputRefused, quote } from '@nmer/schema';

/** Each topology's guess from `external_initial_density_path`, whose file reading has put in `files`. */
export async function densityGuesses({ keywords, model, topologies, files }: Input): Promise<Guess[]> {
  const path = keywords.guess.external_initial_density_path;
  if (path === undefined) return [];
  const { DensityRefused, readDensities } = await import('@nmer/hdf5/starting-density');
  const requests = topologies.map(({ symbols }, topology) => ({
    topology,
    functions: functionCount(model.basis, atomicNumbersOf(symbols), model.force_cartesian_basis_sets),
    unrestricted: model.method.startsWith('Unrestricted'),
  }));
  try {
    const found = await readDensities(Buffer.from(files?.[path] ?? '', 'base64'), requests);
    return found.map((triangles) => ({ kind: 'density', triangles }));
  } catch (error) {
    if (!(error instanceof DensityRefused)) throw error;
    const message = `the file ${quote(path)} ${error.message}`;
    throw new InputRefused([{ path: ['keywords', 'guess', 'external_initial_density_path'], message }]);
  }
}
