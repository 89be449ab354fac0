import { type Command, Option } from 'commander';
import { addGpuFlags, type GpuFlags, MOST_TEAMS, maxNmersFlag, redisFlag, wholeNumber } from '../flags.ts';
import { DEFAULT_PORT } from '../service/flags.ts';

export interface ServeFlags extends GpuFlags {
  readonly port: number;
  readonly host: string;
  readonly data: string;
  readonly redis?: string;
  readonly database?: string;
  readonly teams?: number;
  readonly maxNmers?: number;
  readonly verbose?: boolean;
}

const EPILOGUE = `
NMER_TOKEN sets the administrator's token; without it the first start makes one
and prints it. Unfinished batches go on by themselves after a stop or a crash.`;

export function addServe(program: Command): Command {
  const database = new Option('--database <url>', 'postgresql://USER:PASSWORD@HOST/NAME (default: embedded)');
  const teams = 'local teams (default: one for each core, or none with --redis)';
  const command = program
    .command('serve')
    .description('take batches over HTTP and see them through')
    .option(
      '--port <port>',
      'where to listen; 0 takes any that is free',
      wholeNumber(0, 65_535),
      DEFAULT_PORT,
    )
    .option('--host <host>', '0.0.0.0 lets other machines in', '127.0.0.1')
    .option('--data <dir>', 'the folder for outputs and the embedded database', 'nmer-data')
    .addOption(redisFlag('send the n-mers to workers').env('REDIS_URL'))
    .addOption(database.env('DATABASE_URL'))
    .option('--teams <n>', teams, wholeNumber(0, MOST_TEAMS))
    .addOption(maxNmersFlag());
  return addGpuFlags(command)
    .addHelpText('after', EPILOGUE)
    .action(async (flags: ServeFlags) => (await import('../service/serve.ts')).serve(flags));
}
