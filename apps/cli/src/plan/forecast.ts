import { type Plan, planSummary } from '@nmer/drivers';
import { calibrate } from './calibration.ts';
import { type Alternative, alternativesOf } from './cutoff-costs.ts';
import { outputBytes } from './output-size.ts';

/** A plan whose times, like those of its alternatives, are this machine's if it is `calibrated`. */
export interface Forecast {
  readonly plan: Plan;
  readonly calibrated: boolean;
  readonly outputBytes: number;
  readonly alternatives: readonly Alternative[];
}

export async function forecastOf(plan: Plan): Promise<Forecast> {
  const costliest = plan.topologies.reduce((most, one) =>
    one.estimatedCpuSeconds > most.estimatedCpuSeconds ? one : most,
  );
  const calibration = await calibrate(costliest.calculation);
  const { scale = 1, startSeconds = 0 } = calibration ?? {};
  const here = (seconds: number, shareOfStart = 1): number => shareOfStart * startSeconds + scale * seconds;
  const topologies = plan.topologies.map((one) => ({
    ...one,
    estimatedCpuSeconds: here(one.estimatedCpuSeconds, 1 / plan.topologies.length),
  }));
  return {
    plan: { ...plan, topologies, estimatedCpuSeconds: here(plan.estimatedCpuSeconds) },
    calibrated: calibration !== undefined,
    outputBytes: outputBytes(plan),
    alternatives: (await alternativesOf(plan)).map((other) => ({ ...other, seconds: here(other.seconds) })),
  };
}

/** As plain JSON. */
export function forecastSummary({ plan, calibrated, outputBytes, alternatives }: Forecast): object {
  return {
    ...planSummary(plan),
    calibrated,
    output_bytes: outputBytes,
    other_cutoffs: alternatives.map(({ order, angstrom, nmers, seconds }) => ({
      order,
      cutoff: angstrom,
      nmers,
      estimated_cpu_seconds: Number(seconds.toPrecision(3)),
    })),
  };
}
