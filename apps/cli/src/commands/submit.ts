import type { Command } from 'commander';
import { repeatable } from '../flags.ts';
import { clientCommand, type OutFlags, priorityFlag, type ServerFlags } from '../service/flags.ts';

export interface SubmitFlags extends ServerFlags, OutFlags {
  readonly wait?: boolean;
  readonly tag?: string[];
  readonly priority?: number;
  readonly key?: string;
}

export function addSubmit(program: Command): Command {
  return clientCommand(program, 'submit', 'send inputs to a server, and print the id of each batch')
    .argument('<inputs...>', 'EXESS input files, or XYZ or PDB files')
    .option('--wait', 'show the progress, then leave the same files as nmer run')
    .option('--out <dir>', 'the folder for those files (default: EXESS_OUTPUT_PATH, else this one)')
    .option('--tag <tag>', 'a label to find the batches by; may be repeated', repeatable)
    .addOption(priorityFlag())
    .option('--key <key>', 'an idempotency key: the same command again gives the same batches')
    .action(async (paths: string[], flags: SubmitFlags) =>
      (await import('../service/submit.ts')).submitFiles(paths, flags),
    );
}
