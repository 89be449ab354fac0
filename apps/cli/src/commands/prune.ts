import type { Command } from 'commander';
import { wholeNumber } from '../flags.ts';
import { clientCommand } from '../service/flags.ts';

export function addPrune(program: Command): Command {
  return clientCommand(program, 'prune', "free a server's old cached results; batches and their files stay")
    .option('--older-than <days>', 'delete results unused for this long', wholeNumber(0, 36_500), 30)
    .action(async (flags) => (await import('../service/administration.ts')).prune(flags));
}
