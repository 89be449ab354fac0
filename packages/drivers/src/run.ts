import { Dispatcher, type DispatcherOptions, type Evaluation, evaluate, paced } from '@nmer/coordinator';
import { writeFailedInputs } from './output/failed-inputs.ts';
import { type OutputFiles, topologyStem } from './output/files.ts';
import { jsonText } from './output/json.ts';
import { outputOf } from './output/output.ts';
import type { Plan } from './plan.ts';
import { type Progress, ProgressReporter } from './progress.ts';
import { evaluatedReport, plannedReport, type Report } from './report.ts';
import { printSubfragments } from './subfragments.ts';
import { convergenceWarnings } from './warnings.ts';

export interface RunOptions extends DispatcherOptions {
  readonly files: OutputFiles;
  /** Names the files, once made safe; by default the input's. */
  readonly title?: string;
  readonly provenance: { readonly version: string; readonly backend: string };
  /** What reading the input warned of. The outputs repeat it. */
  readonly warnings?: readonly string[];
  onProgress?(progress: Progress): void;
  /** As each topology ends, which need not be in order. */
  onReport?(report: Report): void;
  /** Gets each n-mer as an XYZ frame, under `debug.print_subfragment_xyz`. */
  onSubfragment?(xyz: string): void;
  /** For further outputs of a topology that has been summed, before its JSON is written. */
  onEvaluation?(topology: number, evaluation: Evaluation): Promise<void>;
}

interface Run {
  readonly plan: Plan;
  readonly options: RunOptions;
  readonly dispatcher: Dispatcher;
  readonly progress: ProgressReporter;
}

/**
 * Computes a planned input and writes its outputs. Failed n-mers are reported, not thrown. It rejects when
 * the signal aborts or results cannot be stored, and by then all that has arrived is in the log.
 */
export async function runInput(plan: Plan, options: RunOptions): Promise<Report[]> {
  const { debug } = plan.input.keywords;
  if (debug.print_subfragment_xyz && options.onSubfragment) {
    for (const { calculation } of plan.topologies) {
      await paced(printSubfragments(calculation.expansion, options.onSubfragment), options.signal);
    }
  }
  if (debug.dry_run) {
    const reports = plan.topologies.map((topology, index) => plannedReport(index, topology));
    for (const report of reports) options.onReport?.(report);
    return reports;
  }
  const dispatcher = new Dispatcher(options);
  for (const { calculation } of plan.topologies)
    dispatcher.tally.expect(calculation.tasks, calculation.seconds);
  const progress = new ProgressReporter(dispatcher, options.onProgress);
  try {
    return await runTopologies({ plan, options, dispatcher, progress });
  } finally {
    progress.close();
  }
}

/** A topology starts as soon as the one before has sent its last n-mer, so small ones keep all teams busy. */
async function runTopologies(run: Run): Promise<Report[]> {
  const { dispatcher, plan, options } = run;
  const reports: Report[] = [];
  const active = new Set<Promise<void>>();
  let onEnd: (() => void) | undefined;
  for (let index = 0; index < plan.topologies.length && !dispatcher.signal.aborted; index++) {
    await new Promise<void>((onSent) => {
      const running = runTopology(run, index, onSent)
        .then((report) => {
          reports[index] = report;
          options.onReport?.(report);
        })
        .catch((error: unknown) => dispatcher.halt(error))
        .finally(() => {
          active.delete(running);
          onSent();
          onEnd?.();
        });
      active.add(running);
    });
    while (active.size > dispatcher.window.size) {
      await new Promise<void>((resolve) => {
        onEnd = resolve;
      });
    }
  }
  await Promise.all(active);
  dispatcher.signal.throwIfAborted();
  return reports;
}

async function runTopology(
  { plan, options, dispatcher, progress }: Run,
  index: number,
  onSent: () => void,
): Promise<Report> {
  const started = performance.now();
  const { input, topologies } = plan;
  const { signal } = dispatcher;
  const evaluation = await evaluate(topologies[index].calculation, dispatcher, {
    onSent,
    onAnswers: (records) => progress.answered(index, records),
  });
  progress.finished();
  const seconds = (performance.now() - started) / 1000;
  const report = { ...evaluatedReport(plannedReport(index, topologies[index]), evaluation), seconds };
  const stem = topologyStem(options.title ?? input.title, index, topologies.length);
  if (report.status === 'failed') {
    return { ...report, failures: await writeFailedInputs(input, evaluation, options.files, stem) };
  }
  if (evaluation.sums) {
    report.warnings = [...report.warnings, ...(await paced(convergenceWarnings(evaluation), signal))];
    await options.onEvaluation?.(index, evaluation);
  }
  const warnings = [...(options.warnings ?? []), ...report.warnings];
  const output = await outputOf({
    input,
    evaluation,
    report,
    warnings,
    provenance: options.provenance,
    signal,
  });
  return { ...report, path: await options.files.write(`json_logs/${stem}.json`, jsonText(output, signal)) };
}
