import { type Command, Option } from 'commander';

/** Each but `input` is also the extension of its files. */
export const EXPORT_FORMATS = ['json', 'cube', 'xyz', 'input', 'csv', 'html'] as const;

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
  nmer export hdf5_logs/water.hdf5 --select density_descriptors -o density.cube
  nmer export json_logs/water.json -o trajectory.xyz
  nmer export json_logs/water.json --to input -o next.json
  nmer export json_logs/water.json -o nmers.csv
  nmer export json_logs/water.json --select fragments -o interactions.csv
  nmer export json_logs/water.json -o report.html`;

export function addExport(program: Command): Command {
  const format = "the format (default: the output's extension, else json)";
  return program
    .command('export')
    .description('convert HDF5 to JSON or a cube file, or an output to XYZ, a new input, CSV or HTML')
    .argument('<file>', "a run's JSON output, or for json and cube its HDF5 file")
    .addOption(new Option('--to <format>', format).choices(EXPORT_FORMATS))
    .option(
      '--select <path>',
      'one group or dataset, such as topology_0/dimers/0:1; for csv, nmers or fragments',
    )
    .option('-o, --output <file>', 'write a file, not standard output')
    .addHelpText('after', EPILOGUE)
    .action(async (path: string, flags: ExportFlags) => {
      const { convertFile } = await import('../export/convert-file.ts');
      await convertFile(path, flags);
    });
}
