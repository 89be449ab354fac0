/** Each fragment's charge and spin: what the valences give, and where they are silent, what the user says. */
import { atomInWords, StructureError, type Warn } from '../structure.ts';
import type { Fragmentation } from './fragments.ts';
import type { Graph } from './graph.ts';
import { labelOf, type Piece, select } from './labels.ts';
import { type Doubt, lewisOf } from './lewis.ts';
import type { PrepareOptions } from './options.ts';
import { ownersOf } from './partition.ts';
import { hasUsualCharge } from './valences.ts';

export interface Fragment extends Piece {
  readonly charge: number;
  readonly multiplicity: number;
}

interface Draft extends Piece {
  charge: number;
  multiplicity?: number;
  doubt?: Doubt;
  /** The electrons of the neutral, capped fragment. */
  electrons: number;
}

const LISTED = 8;

function draftsOf(graph: Graph, { pieces, cuts }: Fragmentation): Draft[] {
  const { charges, doubts } = lewisOf(graph);
  const owners = ownersOf(
    charges.length,
    pieces.map(({ atoms }) => atoms),
  );
  const drafts: Draft[] = pieces.map((piece) => ({
    ...piece,
    charge: piece.atoms.reduce((sum, atom) => sum + charges[atom], 0),
    electrons: piece.atoms.reduce((sum, atom) => sum + graph.atomicNumbers[atom], 0),
  }));
  for (const atom of cuts.flat()) drafts[owners[atom]].electrons++;
  for (const doubt of doubts) {
    const draft = drafts[owners[doubt.atom]];
    if (!draft.doubt || (draft.doubt.complete && !doubt.complete)) draft.doubt = doubt;
  }
  return drafts;
}

function doubtInWords(graph: Graph, draft: Draft, { atom, flaw, complete }: Doubt): string {
  const label = labelOf(draft);
  const cause = `${atomInWords(graph, atom)}${graph.sites ? '' : ` of ${label}`} ${flaw}`;
  const assignment = `--assign "${label.split(' + ')[0]}=CHARGE"`;
  return complete
    ? `${cause}, so the charge is ambiguous. Give it to nmer prepare with ${assignment}.`
    : `${cause}. Add the missing hydrogens, cap broken chains and relax clashes; or if it is meant so, give nmer prepare ${assignment}.`;
}

function refusal(graph: Graph, doubtful: readonly Draft[]): StructureError {
  const reasons = doubtful
    .slice(0, LISTED)
    .flatMap((draft) => (draft.doubt ? doubtInWords(graph, draft, draft.doubt) : []));
  if (graph.bonds.length === 0 && graph.symbols.includes('H'))
    return new StructureError(
      'no two atoms are near enough to be bonded. Check that the unit is Å, not bohr.',
      reasons[0],
    );
  if (!graph.symbols.includes('H') && doubtful.some(({ doubt }) => !doubt?.complete)) {
    return new StructureError(
      'the structure has no hydrogens, and charges follow from them. Add them at the pH that you mean, with PDBFixer, PDB2PQR or Reduce, say.',
      reasons[0],
    );
  }
  const unlisted = doubtful.length - LISTED;
  return new StructureError(
    ...reasons,
    ...(unlisted > 0 ? [`${unlisted} more fragments have such faults.`] : []),
  );
}

const totalOf = (drafts: readonly Draft[]): number => drafts.reduce((sum, { charge }) => sum + charge, 0);

/** A total charge settles one open fragment, or a lone molecule; otherwise it must agree. */
function imposeTotal(drafts: readonly Draft[], total: number, source: string, warn: Warn): void {
  const doubtful = drafts.filter(({ doubt }) => doubt);
  const excess = total - totalOf(drafts);
  if (doubtful.length > 1 || (doubtful.length === 1 && drafts.length > 1 && !doubtful[0].doubt?.complete))
    return;
  const open = drafts.length === 1 ? drafts[0] : doubtful[0];
  if (open) {
    if (open.doubt ? !open.doubt.complete : excess !== 0)
      warn(
        `the valences of ${labelOf(open)} do not give the charge ${total} of ${source}, which is used. Check that no hydrogen is missing.`,
      );
    Object.assign(open, { charge: open.charge + excess, doubt: undefined });
  } else if (excess !== 0) {
    const charged = drafts
      .filter(({ charge }) => charge !== 0)
      .map((draft) => `${labelOf(draft)}: ${draft.charge}`);
    const list =
      charged.length > 0
        ? ` (${charged.slice(0, LISTED).join(', ')}${charged.length > LISTED ? ', …' : ''})`
        : '';
    throw new StructureError(
      `${source} says ${total}, but the hydrogens present give the charge ${totalOf(drafts)}${list}. Correct either, or place the charge with --assign "LABEL=CHARGE".`,
    );
  }
}

/** The lowest, but for O₂. */
function multiplicityOf({ symbols }: Graph, draft: Draft, warn: Warn): number {
  const { atoms, charge, electrons } = draft;
  const isDioxygen = atoms.length === 2 && charge === 0 && atoms.every((atom) => symbols[atom] === 'O');
  const multiplicity = isDioxygen ? 3 : 1 + Math.abs((electrons - charge) % 2);
  if (multiplicity > 1 || !atoms.every((atom) => hasUsualCharge(symbols[atom]))) {
    warn(
      `${labelOf(draft)} gets the multiplicity ${multiplicity}. For another, use --assign "${labelOf(draft)}=${charge}:MULTIPLICITY".`,
    );
  }
  return multiplicity;
}

/** The `kept` pieces with their states. A fault in one that is left out does not matter. */
export function withStates(
  graph: Graph,
  fragmentation: Fragmentation,
  kept: readonly number[],
  options: PrepareOptions,
  warn: Warn,
): Fragment[] {
  const drafts = draftsOf(graph, fragmentation);
  for (const { selector, charge, multiplicity } of options.assign ?? []) {
    for (const index of select(drafts, selector, '--assign'))
      Object.assign(drafts[index], { charge, multiplicity, doubt: undefined });
  }
  const total = options.charge ?? graph.charge;
  if (total !== undefined)
    imposeTotal(drafts, total, options.charge === undefined ? 'the comment line' : '--charge', warn);
  const chosen = kept.map((index) => drafts[index]);
  const doubtful = chosen.filter(({ doubt }) => doubt);
  if (doubtful.length > 0) throw refusal(graph, doubtful);
  return chosen.map((draft) => ({
    atoms: draft.atoms,
    residues: draft.residues,
    charge: draft.charge,
    multiplicity: draft.multiplicity ?? multiplicityOf(graph, draft, warn),
  }));
}
