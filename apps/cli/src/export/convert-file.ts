import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { directoryFiles } from '@nmer/drivers';
import { hdf5ToCube, hdf5ToJson } from '@nmer/hdf5/reading';
import { EXPORT_FORMATS, type ExportFlags, type ExportFormat } from '../commands/export.ts';
import { EXIT, UsageRefused } from '../exit.ts';
import { interruptionSignal } from '../interruption.ts';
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

const PIECE_CHARACTERS = 1 << 16;

export async function convertFile(path: string, { to, select, output }: ExportFlags): Promise<void> {
  const format = to ?? formatOf(output);
  if (select !== undefined && (format === 'xyz' || format === 'input')) {
    throw new UsageRefused(
      `--select chooses within an HDF5 file, and has no meaning for ${format}. Leave it out.`,
    );
  }
  const text = CONVERSIONS[format](path, select);
  await (output === undefined ? print(text) : save(text, destination(output, path)));
}

function formatOf(output = ''): ExportFormat {
  const extension = extname(output).slice(1).toLowerCase();
  const format = extension === '' ? 'json' : EXPORT_FORMATS.find((known) => known === extension);
  if (format) return format;
  throw new UsageRefused(
    `The name ${oneLine(output)} does not tell the format. Add --to ${EXPORT_FORMATS.join(' or --to ')}.`,
  );
}

/** The new file takes the place of the old, which therefore must be neither a device nor the source. */
function destination(output: string, source: string): string {
  if (output !== '' && !existsSync(output)) return output;
  if (output === '' || !statSync(output).isFile()) {
    throw new UsageRefused(
      `"${oneLine(output)}" is not a file. Name one, or leave -o out for standard output.`,
    );
  }
  if (!existsSync(source) || realpathSync(output) !== realpathSync(source)) return realpathSync(output);
  throw new UsageRefused(`${oneLine(output)} is the file being converted. Give -o another name.`);
}

async function print(text: Iterable<string>): Promise<void> {
  await pipeline(gathered(text), process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

async function save(text: Iterable<string>, path: string): Promise<void> {
  const signal = interruptionSignal();
  try {
    await directoryFiles(dirname(path)).write(basename(path), gathered(text, signal));
  } catch (error) {
    if (error !== signal.reason) throw error;
    process.exitCode = EXIT.interrupted;
  }
}

/** Joins short pieces, as each costs a system call. */
function* gathered(pieces: Iterable<string>, signal?: AbortSignal): Generator<string> {
  let text = '';
  for (const piece of pieces) {
    text += piece;
    if (text.length < PIECE_CHARACTERS) continue;
    yield text;
    text = '';
    signal?.throwIfAborted();
  }
  yield text;
}
