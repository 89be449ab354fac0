import type { Command } from 'commander';
import { maxNmersFlag, teamsFlag } from '../flags.ts';

export interface PlanFlags {
  readonly json?: boolean;
  readonly teams?: number;
  readonly maxNmers?: number;
}

export function addPlan(program: Command): Command {
  return program
    .command('plan')
    .description('check an input, count its n-mers, and estimate time and memory')
    .argument('<input>', 'an EXESS input file, or an XYZ or PDB file')
    .option('--json', 'print the plan as JSON')
    .addOption(teamsFlag())
    .addOption(maxNmersFlag())
    .action(async (path: string, flags: PlanFlags) => {
      const { showPlan } = await import('../plan/show-plan.ts');
      await showPlan(path, flags);
    });
}
