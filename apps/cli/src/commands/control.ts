/** The commands that change a batch's state. */
import type { Command } from 'commander';
import { repeatable } from '../flags.ts';
import { clientCommand, type OutFlags, type ServerFlags } from '../service/flags.ts';

export interface RetryFlags extends ServerFlags, OutFlags {
  readonly scf?: string[];
  readonly wait?: boolean;
}

function steering(program: Command, action: 'cancel' | 'pause' | 'resume', description: string): Command {
  return clientCommand(program, action, description)
    .argument('<id>', 'a batch')
    .action(async (id: string, flags: ServerFlags) =>
      (await import('../service/batches.ts')).steer(action, id, flags),
    );
}

export function addCancel(program: Command): Command {
  return steering(program, 'cancel', 'stop a batch, keeping the n-mers that it has finished');
}

export function addPause(program: Command): Command {
  return steering(program, 'pause', 'stop a batch until it is resumed');
}

export function addResume(program: Command): Command {
  return steering(program, 'resume', 'let a paused batch go on');
}

export function addRetry(program: Command): Command {
  return clientCommand(program, 'retry', 'compute the n-mers that a failed or cancelled batch lacks')
    .argument('<id>', 'a batch')
    .option('--scf <key=value>', 'another scf keyword for those n-mers; may be repeated', repeatable)
    .option('--wait', 'show the progress, then download the files')
    .option('--out <dir>', 'the folder for them (default: EXESS_OUTPUT_PATH, else this one)')
    .action(async (id: string, flags: RetryFlags) =>
      (await import('../service/batches.ts')).retry(id, flags),
    );
}
