import { type Command, Option } from 'commander';
import {
  backendFlag,
  type GpuFlags,
  gpusPerTeamFlag,
  maxNmersFlag,
  redisFlag,
  repeatable,
  teamsFlag,
} from '../flags.ts';
import { interruptionSignal } from '../interruption.ts';

export interface RunFlags extends GpuFlags {
  readonly out: string;
  /** Takes the place of `out` for HDF5 files. It comes from the environment, which `--out` overrules. */
  readonly hdf5Out?: string;
  readonly teams?: number;
  readonly redis?: string;
  readonly maxNmers?: number;
  readonly scf?: string[];
  readonly verbose?: boolean;
}

const EPILOGUE = `
The output is DIR/json_logs/TITLE.json. Finished n-mers are kept in a journal
under DIR: after Ctrl-C or a crash, the same command goes on from there.`;

export function addRun(program: Command): Command {
  return program
    .command('run')
    .description('compute an input here and now')
    .argument('<input>', 'an EXESS input file, or an XYZ or PDB file')
    .addOption(new Option('--out <dir>', 'the folder for the output').env('EXESS_OUTPUT_PATH').default('.'))
    .addOption(teamsFlag())
    .addOption(redisFlag('send the n-mers to workers, with no local team unless --teams asks'))
    .addOption(backendFlag())
    .addOption(gpusPerTeamFlag())
    .addOption(maxNmersFlag())
    .option(
      '--scf <key=value>',
      'another scf keyword for the n-mers that the journal lacks; may be repeated',
      repeatable,
    )
    .addHelpText('after', EPILOGUE)
    .action(action);
}

async function action(path: string, given: RunFlags, command: Command): Promise<void> {
  const overruled = command.getOptionValueSource('out') === 'cli';
  const flags = { ...given, hdf5Out: overruled ? undefined : process.env.EXESS_HDF5_OUTPUT_PATH };
  const signal = interruptionSignal();
  // Teams first: they start up while this process loads the reader and plans.
  const { hireWorkforce } = await import('../run/workforce.ts');
  const workforce = await hireWorkforce(flags);
  try {
    const { runFile } = await import('../run/run-file.ts');
    process.exitCode = await runFile(path, flags, workforce, signal);
  } finally {
    await workforce.executor.close();
  }
}
