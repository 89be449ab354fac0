import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { basisCatalogue } from '@nmer/basis';
import { type Input, InputRefused, MAX_INPUT_BYTES, type Warning } from '@nmer/schema';
import { loadInput } from '@nmer/structure';
import { messageOf } from './exit.ts';

const CHUNK_BYTES = 2 ** 20;
const UNREADABLE: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file. Check the path.',
  EISDIR: 'This is a folder. Name an input file in it.',
  EACCES: 'You may not read this file. Check its permissions.',
};

/** Reads and checks an input. `unavailable` says what becomes of features that this release lacks. */
export function readInputFile(
  path: string,
  unavailable: 'refuse' | 'warn',
): { input: Input; warnings: Warning[] } {
  return loadInput(readInput(path), {
    name: path,
    basis: basisCatalogue,
    readFile: (named): Uint8Array | undefined => readNamed([resolve(dirname(path), named), named]),
    unavailable,
  });
}

function readInput(path: string): Uint8Array {
  try {
    return readBounded(path);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    const message = UNREADABLE[code] ?? `The file cannot be read (${messageOf(error)}).`;
    throw new InputRefused([{ path: [], message }], path);
  }
}

/** The first of `places` that exists. A pipe or a device that an input names could block for ever. */
function readNamed(places: readonly string[]): Uint8Array | undefined {
  const path = places.find((place) => existsSync(place));
  if (path === undefined) return undefined;
  if (!statSync(path).isFile()) throw new Error('it is not a regular file');
  return readBounded(path);
}

/** Stops just past the limit, which the reader then refuses: a pipe or a device has no size to ask for. */
function readBounded(path: string): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    const chunks: Buffer[] = [];
    for (let size = 0; size <= MAX_INPUT_BYTES; ) {
      const count = readSync(descriptor, buffer);
      if (count === 0) break;
      chunks.push(Buffer.from(buffer.subarray(0, count)));
      size += count;
    }
    return Buffer.concat(chunks);
  } finally {
    closeSync(descriptor);
  }
}
