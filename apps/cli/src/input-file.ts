import { closeSync, openSync, readSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { basisCatalogue } from '@nmer/basis';
import { type Input, InputRefused, MAX_INPUT_BYTES, type Warning } from '@nmer/schema';
import { loadInput } from '@nmer/structure';
import { messageOf } from './exit.ts';

const CHUNK_BYTES = 2 ** 20;

/** Reads and checks an input. `unavailable` says what becomes of features that this release lacks. */
export function readInputFile(
  path: string,
  unavailable: 'refuse' | 'warn',
): { input: Input; warnings: Warning[] } {
  const bytes = readIfPresent(path);
  if (!bytes) throw refusal(path, 'There is no such file. Check the path.');
  return loadInput(bytes, {
    name: path,
    basis: basisCatalogue,
    readFile: (named): Uint8Array | undefined =>
      readIfPresent(resolve(dirname(path), named)) ?? readIfPresent(named),
    unavailable,
  });
}

function readIfPresent(path: string): Uint8Array | undefined {
  try {
    return readBounded(path);
  } catch (error) {
    const { code, errno = 0 } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    if (code === 'EISDIR') throw refusal(path, 'This is a folder. Name a file in it.');
    throw refusal(
      path,
      `The file cannot be read: ${getSystemErrorMap().get(errno)?.[1] ?? messageOf(error)}.`,
    );
  }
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

function refusal(path: string, message: string): InputRefused {
  return new InputRefused([{ path: [], message }], path);
}
