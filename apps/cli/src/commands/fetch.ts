import type { Command } from 'commander';
import { clientCommand, type OutFlags, type ServerFlags } from '../service/flags.ts';

export function addFetch(program: Command): Command {
  return clientCommand(program, 'fetch', "download a batch's files")
    .argument('<id>', 'a batch')
    .option('--out <dir>', 'the folder for them (default: EXESS_OUTPUT_PATH, else this one)')
    .action(async (id: string, flags: ServerFlags & OutFlags) =>
      (await import('../service/batches.ts')).fetchFiles(id, flags),
    );
}
