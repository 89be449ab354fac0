import { eachIndex } from '@nmer/mbe';
import type { Calculation } from '../calculation.ts';
import type { Dispatcher } from '../dispatcher.ts';
import { jobsOf, numbersBelow, type Underway } from '../evaluation.ts';
import { nmerName } from '../failures.ts';
import { paced } from '../pace.ts';
import { NmerRecords } from '../records.ts';
import type { ResultLog } from '../result-log.ts';
import type { StepEvaluation } from './step-evaluation.ts';

/**
 * A step whose n-mers failed, as an ordinary evaluation of its geometry would have left it. The step numbers
 * its n-mers among the candidates of a neighbour list; `calculation` has only those that were needed.
 */
export async function haltedStep(
  step: StepEvaluation,
  calculation: Calculation,
  dispatcher: Dispatcher,
  log: ResultLog,
): Promise<Underway> {
  const { expansion, settings } = calculation;
  const records = new NmerRecords(expansion);
  for await (const batch of dispatcher.recall(
    settings,
    jobsOf(calculation, numbersBelow(expansion.count)),
    log,
  )) {
    for (const [job, outcome] of batch) if (outcome) records.add({ job, outcome, attempt: 0, reused: false });
  }
  const numbers = new Map<string, number>();
  await paced(
    eachIndex(expansion.count, 2048, (nmer) => numbers.set(nmerName(expansion, nmer), nmer)),
    dispatcher.signal,
  );
  const failures = step.failures.renumbered(
    expansion.count,
    (nmer) => numbers.get(nmerName(step.sum.expansion, nmer)) ?? -1,
  );
  return { calculation, records, failures };
}
