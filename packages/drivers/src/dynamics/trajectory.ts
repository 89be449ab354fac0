import { haltedStep, paced, StepLogs, type Underway } from '@nmer/coordinator';
import type { Run } from '../driver.ts';
import { Chronicle } from './chronicle.ts';
import { calculationAt } from './geometry.ts';
import { propagate } from './propagation.ts';
import type { Setup } from './setup.ts';
import type { Snapshot } from './snapshot.ts';
import { SnapshotLog } from './snapshot-log.ts';

export interface Trajectory {
  readonly chronicle: Chronicle;
  readonly snapshots: SnapshotLog;
  /** The n-mers that an earlier run solved. */
  readonly reused: number;
  /** What ended it early: a fault of the motion, or a step whose n-mers failed. */
  readonly fault?: string;
  readonly halted?: Underway;
}

/** How many steps a fragment may be ahead of the slowest. More would widen the skin, and with it the waits. */
const LOOKAHEAD = 3;

/** A scratch log holds the results of about this many n-mers, but of one step at least. */
const NMERS_PER_BLOCK = 4096;

/** Takes the steps that the log does not hold yet. Each frame is recorded before its n-mers are let go. */
export async function completeTrajectory(run: Run, topology: number, setup: Setup): Promise<Trajectory> {
  const { options, dispatcher, progress } = run;
  const { keywords, mechanics, recipe, name } = setup;
  const { calculation } = run.plan.topologies[topology];
  const { n_timesteps: frames, start } = keywords;
  const snapshots = new SnapshotLog(options, name, mechanics.integrator.masses.length);
  const chronicle = new Chronicle(topology, keywords, frames);
  const plan = (steps: number): void =>
    dispatcher.tally.expect(steps * calculation.tasks, steps * calculation.seconds);
  // Going through the last few recorded steps again, from the log, brings back their orbitals.
  const replayed = Math.max(1, recipe.historyLength);
  const recent: Snapshot[] = [];
  let reused = 0;
  for await (const snapshot of snapshots.recorded(frames, dispatcher.signal)) {
    if (recent.push(snapshot) > replayed) recent.shift();
    reused += snapshot.quantum.orders.reduce((sum, order) => sum + order.computed, 0);
    plan(-1);
    progress.stepped(chronicle.add(snapshot));
  }
  if (chronicle.frames === frames) return { chronicle, snapshots, reused };

  const logs = new StepLogs(options.log, name, Math.ceil(NMERS_PER_BLOCK / calculation.tasks));
  try {
    await logs.release(chronicle.frames - replayed);
    const obstacle = await propagate({
      mechanics,
      recipe,
      dispatcher,
      start: recent.at(0) ?? setup.start,
      lastStep: start.step + frames - 1,
      lookahead: keywords.use_async_timesteps ? LOOKAHEAD : 0,
      logOf: (step) => logs.of(step - start.step),
      onAnswers: () => progress.answered(topology),
      async onStep(snapshot, { taken, counts }): Promise<void> {
        dispatcher.tally.expect(taken.tasks, taken.seconds);
        if (snapshot.step - start.step < chronicle.frames) return;
        await snapshots.write(chronicle.frames, snapshot);
        reused += counts.reused;
        plan(-1);
        progress.stepped(chronicle.add(snapshot));
        await logs.release(chronicle.frames - replayed);
      },
    });
    plan(chronicle.frames - frames);
    if (!obstacle || 'fault' in obstacle) return { chronicle, snapshots, reused, ...obstacle };
    const { evaluation, arrivals } = obstacle.failed;
    const own = await paced(calculationAt(mechanics, recipe, arrivals), dispatcher.signal);
    return {
      chronicle,
      snapshots,
      reused,
      halted: await haltedStep(evaluation, own, dispatcher, logs.of(arrivals.step - start.step)),
    };
  } finally {
    await logs.close();
  }
}
