import type { Command } from 'commander';
import { repeatable } from '../flags.ts';
import { clientCommand, type ServerFlags } from '../service/flags.ts';

export interface StatusFlags extends ServerFlags {
  readonly json?: boolean;
  readonly tag?: string[];
}

export function addStatus(program: Command): Command {
  return clientCommand(program, 'status', "list a server's batches, or show one and why it waits")
    .argument('[id]', 'a batch')
    .option('--tag <tag>', 'list only batches with this tag; may be repeated', repeatable)
    .option('--json', "print the server's answer")
    .action(async (id: string | undefined, flags: StatusFlags) =>
      (await import('../service/batches.ts')).showStatus(id, flags),
    );
}
