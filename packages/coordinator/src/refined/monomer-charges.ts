import { capsOf, moleculeOf } from '@nmer/mbe';
import type { Job } from '../bundling.ts';
import type { Dispatcher } from '../dispatcher.ts';
import type { Underway } from '../evaluation.ts';
import type { ResultLog } from '../result-log.ts';
import { chargeSettings, type TermPlan } from './refinement.ts';

/** Each atom's Mulliken charge in its monomer in vacuum. A cap's goes to the atom that bears it. */
export async function monomerCharges(
  { calculation: { expansion }, failures }: Underway,
  plan: TermPlan,
  dispatcher: Dispatcher,
  log?: ResultLog,
): Promise<number[]> {
  const { system, ids, cuts } = expansion;
  const settings = chargeSettings(plan.settings[0]);
  const attempts = dispatcher.settingsByAttempt(settings);
  const byAtom = system.atomicNumbers.map(() => 0);

  function* jobs(): Generator<Job> {
    for (const [rank, cost] of plan.chargeCosts.entries()) {
      yield { id: rank, cost, task: { molecule: moleculeOf(expansion, [ids[rank]]), monomers: [] } };
    }
  }

  await dispatcher.solve({
    settings,
    log,
    jobs: jobs(),
    readySeconds: () => 0,
    receive(answers): void {
      for (const answer of answers) {
        const { job, outcome } = answer;
        failures.note(job.id, answer, attempts, 'in vacuum, for its charges, ');
        if (outcome.status !== 'solved') continue;
        const id = ids[job.id];
        const bearers = [...system.fragments[id].atoms, ...capsOf(cuts, [id]).map((cap) => cap.inner)];
        outcome.arrays.mulliken_charges?.data.forEach((charge, atom) => {
          byAtom[bearers[atom]] += charge;
        });
      }
    },
  });
  return byAtom;
}
