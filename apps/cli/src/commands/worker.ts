import { type Command, Option } from 'commander';
import { addGpuFlags, type GpuFlags, redisFlag, teamsPerNodeFlag, wholeNumber } from '../flags.ts';

export interface WorkerFlags extends GpuFlags {
  readonly redis: string;
  readonly teamsPerNode?: number;
  readonly idleExit?: number;
}

const EPILOGUE = `
Start one on each node. It serves every run that uses the same Redis. On Ctrl-C
or SIGTERM it finishes what it has and leaves; on a second, it hands that back.`;

export function addWorker(program: Command): Command {
  const idle = new Option('--idle-exit <seconds>', 'leave after this long without work (default: never)');
  const command = program
    .command('worker')
    .description("lend this node's cores to the runs on a Redis")
    .addOption(redisFlag('where the work is').env('REDIS_URL').makeOptionMandatory())
    .addOption(teamsPerNodeFlag());
  return addGpuFlags(command)
    .addOption(idle.argParser(wholeNumber(1)))
    .addHelpText('after', EPILOGUE)
    .action(async (flags: WorkerFlags) => {
      const { work } = await import('../worker/work.ts');
      process.exitCode = await work(flags);
    });
}
