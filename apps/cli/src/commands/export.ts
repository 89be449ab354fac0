import { type Command, Option } from 'commander';

/** Each is also the extension of its files. */
export const EXPORT_FORMATS = ['json', 'cube'] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportFlags {
  readonly to?: ExportFormat;
  readonly select?: string;
  readonly output?: string;
}

const EPILOGUE = `
Examples:
  nmer export hdf5_logs/water.hdf5 > exports.json
  nmer export hdf5_logs/water.hdf5 --select dimers/0:1/density
  nmer export hdf5_logs/water.hdf5 --select density_descriptors -o density.cube`;

export function addExport(program: Command): Command {
  const format = "the format (default: the output's extension, else json)";
  return program
    .command('export')
    .description('convert HDF5 exports to JSON, or a grid to a cube file')
    .argument('<file>', 'an HDF5 file of a run')
    .addOption(new Option('--to <format>', format).choices(EXPORT_FORMATS))
    .option('--select <path>', 'one group or dataset, such as topology_0/dimers/0:1')
    .option('-o, --output <file>', 'write a file, not standard output')
    .addHelpText('after', EPILOGUE)
    .action(async (path: string, flags: ExportFlags) => {
      const { convertFile } = await import('../export/convert-file.ts');
      await convertFile(path, flags);
    });
}
