import { type Evaluation, nmerName } from '@nmer/coordinator';
import { type Expansion, eachIndex, type Steps, uncancelledCaps } from '@nmer/mbe';

const LISTED = 8;

function abridged(items: readonly (string | number)[]): string {
  const more = items.length > LISTED ? ` and ${items.length - LISTED} more` : '';
  return items.slice(0, LISTED).join(', ') + more;
}

/** Where hydrogen caps leave their own energy in the total. */
export function* capWarnings(expansion: Expansion): Steps<string[]> {
  const { dropped, bondedToReference } = yield* uncancelledCaps(expansion);
  const { level, reference } = expansion.rules;
  const warnings: string[] = [];
  if (dropped.length > 0) {
    const [cause, cure] =
      level === 1
        ? ['The Monomer level', 'Raise frag.level to Dimer']
        : ['The dimer cutoff', 'Widen frag.cutoffs.dimer'];
    warnings.push(
      `${cause} leaves out dimers of bonded fragments (${abridged(dropped.map((pair) => pair.join(':')))}). ` +
        `Their caps do not cancel, so the total is off by about 1 Eh for each bond. ${cure}.`,
    );
  }
  if (bondedToReference.length > 0) {
    warnings.push(
      `The reference fragment ${reference} is bonded to its partners (${abridged(bondedToReference)}). ` +
        'The result holds about 1 Eh from the caps of each bond, and is not an interaction energy. ' +
        'Merge the bonded fragments into the reference, or leave them out with frag.included_fragments.',
    );
  }
  return warnings;
}

/** The n-mers that were summed although they are not what the input's own settings would accept. */
export function* convergenceWarnings({
  calculation: { expansion },
  records,
  attempts,
}: Evaluation): Steps<string[]> {
  if (records.unconverged === 0 && attempts.length === 1) return [];
  const unconverged: string[] = [];
  const retried: string[] = [];
  yield* eachIndex(expansion.count, 4096, (nmer) => {
    const { converged, attempt } = records.of(nmer);
    if (!converged) unconverged.push(nmerName(expansion, nmer));
    if (attempt > 0) retried.push(nmerName(expansion, nmer));
  });
  return [
    ...(unconverged.length > 0
      ? [`scf.allow_crap_scf let unconverged n-mers into the sum: ${unconverged.join(', ')}.`]
      : []),
    ...(retried.length > 0
      ? [`Some n-mers were solved on a retry, with other scf settings: ${abridged(retried)}.`]
      : []),
  ];
}
