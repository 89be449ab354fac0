import { type Command, Option } from 'commander';
import { redisFlag } from '../flags.ts';

export interface DoctorFlags {
  readonly redis?: string;
  readonly database?: string;
}

const EPILOGUE = `
It compiles the kernels if this processor has none yet. The exit status is 1 if
a check fails; what only some methods need is a note.`;

export function addDoctor(program: Command): Command {
  return program
    .command('doctor')
    .description('check this machine, and say how to cure what is missing')
    .addOption(redisFlag('a Redis to check').env('REDIS_URL'))
    .addOption(new Option('--database <url>', 'a Postgres to check').env('DATABASE_URL'))
    .addHelpText('after', EPILOGUE)
    .action(async (flags: DoctorFlags) => {
      const { examine } = await import('../doctor/examination.ts');
      process.exitCode = await examine(flags);
    });
}
