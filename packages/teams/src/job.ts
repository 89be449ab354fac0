import type { Bundle } from '@nmer/coordinator';
import type { Answer } from './protocol.ts';

/** A bundle, or one task of a bundle under suspicion, on its way through the teams. */
export interface Job {
  readonly bundle: Bundle;
  readonly signal: AbortSignal;
  /** How many teams died while they ran it. */
  readonly deaths: number;
  finish(answer: Answer): void;
}

const DEATHS_BEFORE_ISOLATION = 2;
const DEATHS_BEFORE_FAILURE = 3;

/**
 * What to run after a team died of `reason` under this job. One death may be anyone's fault, so the
 * bundle runs again; after that its tasks run one by one, so that only a guilty one fails.
 */
export function afterDeath(job: Job, reason: string): Job[] {
  const deaths = job.deaths + 1;
  if (job.bundle.tasks.length > 1 && deaths >= DEATHS_BEFORE_ISOLATION) return isolate(job);
  if (deaths < DEATHS_BEFORE_FAILURE) return [{ ...job, deaths }];
  fail(job, `${deaths} teams died on it; the last ${reason}`);
  return [];
}

export function fail(job: Job, reason: string): void {
  job.finish({ outcomes: job.bundle.tasks.map(() => ({ status: 'failed', reason })), seconds: 0 });
}

function isolate(job: Job): Job[] {
  const answers: Answer[] = [];
  let missing = job.bundle.tasks.length;
  return job.bundle.tasks.map((task, index) => ({
    bundle: { ...job.bundle, tasks: [task] },
    signal: job.signal,
    deaths: 0,
    finish(answer: Answer): void {
      answers[index] = answer;
      if (--missing > 0) return;
      job.finish({
        outcomes: answers.flatMap(({ outcomes }) => outcomes),
        seconds: answers.reduce((sum, { seconds }) => sum + seconds, 0),
      });
    },
  }));
}
