import type { Plan, TopologyPlan } from '@nmer/drivers';
import { type Input, LEVELS } from '@nmer/schema';
import { counted, duration, integer, megabytes } from '../terminal/quantities.ts';
import { BLANK, formatTable, type Line, warningLines } from '../terminal/table.ts';
import { oneLine } from '../terminal/text.ts';

/** `RestrictedRIMP2/cc-pVDZ`, or `B3LYP-D3BJ/cc-pVDZ`. */
export function describeModel({ model, keywords: { ks_dft } }: Input): string {
  const functional = ks_dft && [oneLine(ks_dft.functional), ks_dft.dispersion].filter(Boolean).join('-');
  return `${functional ?? model.method}/${model.basis}`;
}

/** The title, and which topology is meant when there are several. */
export function nameTopology({ title, topologies }: Input, topology: number): string {
  return topologies.length > 1 ? `${oneLine(title)}, topology ${topology}` : oneLine(title);
}

export function formatPlan(plan: Plan, teams: number): Line[] {
  const cpu = `about ${duration(plan.estimatedCpuSeconds)} of CPU time`;
  const wall =
    teams > 1 ? `, or ${duration(plan.estimatedCpuSeconds / teams)} on ${counted(teams, 'team')}` : '';
  return [
    ...plan.topologies.flatMap((topology, index) => formatTopology(plan.input, index, topology)),
    { text: `Time    ${cpu}${wall}` },
    { text: `Memory  at least ${megabytes(plan.memoryBytes)} for a team` },
  ];
}

function formatTopology(input: Input, index: number, plan: TopologyPlan): Line[] {
  const { symbols, fragments } = input.topologies[index];
  const sum = (counts: readonly number[]): string => integer(counts.reduce((a, b) => a + b, 0));
  const size = `${counted(symbols.length, 'atom')} in ${counted(fragments.length, 'fragment')}`;
  return [
    { text: `${nameTopology(input, index)}: ${describeModel(input)}`, style: 'bold' },
    { text: `${size}; the largest n-mer has ${counted(plan.largestBasisFunctions, 'basis function')}` },
    BLANK,
    ...formatTable({
      header: ['Order', 'Kept', 'Computed'],
      rows: plan.nmers.map((computed, order) => [
        `${LEVELS[order]}s`,
        integer(plan.kept[order]),
        integer(computed),
      ]),
      footer: ['Total', sum(plan.kept), sum(plan.nmers)],
    }),
    ...warningLines(plan.warnings),
    BLANK,
  ];
}
