import { type Command, Option } from 'commander';
import { type Backend, backendFlag, MOST_TEAMS, redisFlag, wholeNumber } from '../flags.ts';

export interface WorkerFlags {
  readonly redis: string;
  readonly teamsPerNode?: number;
  readonly gpusPerTeam?: number;
  readonly backend: Backend;
  readonly idleExit?: number;
}

const EPILOGUE = `
Start one on each node. It serves every run that uses the same Redis. On Ctrl-C
or SIGTERM it finishes what it has and leaves; on a second, it hands that back.`;

export function addWorker(program: Command): Command {
  const teams = new Option('--teams-per-node <n>', 'n-mers computed at once (default: one for each core)');
  const gpus = new Option('--gpus-per-team <n>', 'GPUs for each team').env('MBE_NGPUS');
  const idle = new Option('--idle-exit <seconds>', 'leave after this long without work (default: never)');
  return program
    .command('worker')
    .description("lend this node's cores to the runs on a Redis")
    .addOption(redisFlag('where the work is').env('REDIS_URL').makeOptionMandatory())
    .addOption(teams.argParser(wholeNumber(1, MOST_TEAMS)))
    .addOption(gpus.argParser((text) => wholeNumber(0)(text || '0')))
    .addOption(backendFlag())
    .addOption(idle.argParser(wholeNumber(1)))
    .addHelpText('after', EPILOGUE)
    .action(async (flags: WorkerFlags) => {
      const { work } = await import('../worker/work.ts');
      process.exitCode = await work(flags);
    });
}
