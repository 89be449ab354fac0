import {
  type Atoms,
  decodeText,
  type Findings,
  type LoadedInput,
  MAX_INPUT_BYTES,
  quote,
  type ReadOptions,
  readInput,
} from '@nmer/schema';
import { checkChemistry } from './chemistry.ts';
import { parseXyz, XyzError } from './xyz.ts';

export interface LoadOptions extends ReadOptions {
  /**
   * The bytes of a file that the input names, or undefined if there is none; it may throw if the file
   * cannot be read. Without it only the input's own `files` are read, and no path is ever opened.
   */
  readonly readFile?: (path: string) => Uint8Array | undefined;
}

/** A named file's bytes, or why they cannot be had. */
function bytesOf(path: string, base64: string | undefined, { readFile }: LoadOptions): Uint8Array | string {
  if (base64 !== undefined) {
    return /[^\w+/=\s-]/.test(base64) ? 'is not base64 in files. Encode it.' : Buffer.from(base64, 'base64');
  }
  if (!readFile) return 'is not in files. Add it there as base64, as nmer submit does.';
  try {
    const bytes = readFile(path);
    if (!bytes) return 'was not found beside the input or in the current folder. Correct the path.';
    return bytes.length > MAX_INPUT_BYTES
      ? `is larger than ${MAX_INPUT_BYTES / 2 ** 20} MB. Keep only what this run needs.`
      : bytes;
  } catch (error) {
    return `cannot be read (${error instanceof Error ? error.message : error}). Check the path and its permissions.`;
  }
}

function firstFrame(path: string, bytes: Uint8Array | string, { refuse, warn }: Findings): Atoms | undefined {
  if (typeof bytes === 'string') {
    refuse([], `the file ${quote(path)} ${bytes}`);
    return undefined;
  }
  try {
    const frames = parseXyz(decodeText(bytes));
    if (frames.length > 1) {
      warn(
        [],
        `${quote(path)} has ${frames.length} frames, and only the first is used. Give each frame a topology of its own.`,
      );
    }
    if (/\b(bohrs?|a\.u\.)(?!\w)/i.test(frames[0].comment)) {
      warn([], `the comment in ${quote(path)} speaks of atomic units, but its coordinates are read as Å.`);
    }
    return frames[0];
  } catch (error) {
    if (!(error instanceof XyzError)) throw error;
    refuse([], `${quote(path)}, ${error.message}`);
    return undefined;
  }
}

/**
 * Reads an input file, inlines the files that it names, and checks its form and its chemistry.
 * Throws `InputRefused` with every fault found. The input's JSON, loaded again, gives the same input.
 */
export function loadInput(bytes: Uint8Array, options: LoadOptions): LoadedInput {
  return readInput(bytes, options, {
    readXyz: (path, base64, findings) => firstFrame(path, bytesOf(path, base64, options), findings),
    readWhole(path, base64, { refuse }): string | undefined {
      const content = bytesOf(path, base64, options);
      if (typeof content !== 'string') return Buffer.from(content).toString('base64');
      refuse([], `the file ${quote(path)} ${content}`);
      return undefined;
    },
    check: (subject, findings) => checkChemistry(subject, options.basis, findings),
  });
}
