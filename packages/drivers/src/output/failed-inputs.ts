import { type Failure, nmerName, scfKeywordsOf, type Underway } from '@nmer/coordinator';
import { fragmentsOf } from '@nmer/mbe';
import { element, type Input, toAngstrom } from '@nmer/schema';
import type { FailureReport } from '../report.ts';
import type { OutputFiles } from './files.ts';
import { jsonText } from './json.ts';

/** Writes each failed n-mer as an input of its own, to be studied apart from the rest. */
export async function writeFailedInputs(
  input: Input,
  { calculation: { expansion }, failures }: Underway,
  files: OutputFiles,
  stem: string,
): Promise<FailureReport[]> {
  const reports: FailureReport[] = [];
  for (const failure of failures.list()) {
    const name = nmerName(expansion, failure.nmer);
    const title = `${stem}_${name.replace(/\W/g, '_')}`;
    const path = await files.write(`failed_nmers/${title}.json`, jsonText(inputOf(input, failure, title)));
    reports.push({ name, fragments: fragmentsOf(expansion, failure.nmer), reason: failure.reason, path });
  }
  return reports;
}

/** The capped molecule in one piece, under the SCF settings with which it failed. */
function inputOf(
  { residues: _, keywords, ...input }: Input,
  { molecule, settings }: Failure,
  title: string,
): Input {
  const topology = {
    symbols: molecule.atomicNumbers.map((atomicNumber) => element(atomicNumber).symbol),
    geometry: toAngstrom(molecule.positionsBohr),
    connectivity: [],
    fragments: [molecule.atomicNumbers.map((_, atom) => atom)],
    fragment_formal_charges: [molecule.charge],
    fragment_multiplicities: [molecule.unpairedElectrons + 1],
  };
  const embedding = settings.externalCharges;
  const own = {
    ...keywords,
    frag: undefined,
    optimization: undefined,
    hessian: undefined,
    dynamics: undefined,
    boundary: undefined,
    regions: undefined,
    qmmm: undefined,
    force_field: undefined,
    scf: { ...keywords.scf, ...scfKeywordsOf(settings.scf) },
    guess: { ...keywords.guess, smd: false },
    export: {
      ...keywords.export,
      export_hessian: false,
      export_mass_weighted_hessian: false,
      export_hessian_frequencies: false,
    },
    debug: { ...keywords.debug, max_fragments: -1 },
  };
  return {
    ...input,
    title,
    driver: input.driver === 'Energy' ? 'Energy' : 'Gradient',
    topologies: [topology],
    external_charges:
      input.external_charges ??
      (embedding && { positions: toAngstrom(embedding.positionsBohr), charges: [...embedding.charges] }),
    keywords: own,
  };
}
