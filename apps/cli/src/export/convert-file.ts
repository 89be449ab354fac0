import { extname } from 'node:path';
import { hdf5ToCube, hdf5ToJson } from '@nmer/hdf5/reading';
import { EXPORT_FORMATS, type ExportFlags, type ExportFormat } from '../commands/export.ts';
import { deliver } from '../delivery.ts';
import { UsageRefused } from '../exit.ts';
import { oneLine } from '../terminal/text.ts';
import { outputToXyz } from './extended-xyz.ts';
import { trajectoryToInput } from './sequel.ts';

/** Reads a file and gives the text piece by piece. It opens nothing until the first piece is drawn. */
type Conversion = (path: string, selection?: string) => Iterable<string>;

const CONVERSIONS: Readonly<Record<ExportFormat, Conversion>> = {
  json: hdf5ToJson,
  cube: hdf5ToCube,
  xyz: outputToXyz,
  input: trajectoryToInput,
};

export async function convertFile(path: string, { to, select, output }: ExportFlags): Promise<void> {
  const format = to ?? formatOf(output);
  if (select !== undefined && (format === 'xyz' || format === 'input')) {
    throw new UsageRefused(
      `--select chooses within an HDF5 file, and has no meaning for ${format}. Leave it out.`,
    );
  }
  const text = CONVERSIONS[format](path, select);
  await deliver(text, output, path);
}

function formatOf(output = ''): ExportFormat {
  const extension = extname(output).slice(1).toLowerCase();
  const format = extension === '' ? 'json' : EXPORT_FORMATS.find((known) => known === extension);
  if (format) return format;
  throw new UsageRefused(
    `The name ${oneLine(output)} does not tell the format. Add --to ${EXPORT_FORMATS.join(' or --to ')}.`,
  );
}
