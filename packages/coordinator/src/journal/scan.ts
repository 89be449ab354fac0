import type { FileHandle } from 'node:fs/promises';
import type { KeyIndex } from './key-index.ts';
import { claimedLength, HEADER, isIntact, KEY_OFFSET, MARK, PREFIX_BYTES } from './record.ts';

const CHUNK_BYTES = 1 << 19;

/**
 * Indexes every intact record, and returns where the last one ends. Damage costs only the records that it
 * touches: reading goes on at the next mark.
 */
export async function scan(file: FileHandle, size: number, index: KeyIndex): Promise<number> {
  let [position, end, wanted] = [HEADER.length, HEADER.length, CHUNK_BYTES];
  while (position + PREFIX_BYTES < size) {
    const chunk = await readExactly(file, position, Math.min(wanted, size - position));
    let at = 0;
    wanted = CHUNK_BYTES;
    while (at + PREFIX_BYTES <= chunk.length) {
      const length = claimedLength(chunk.subarray(at, at + PREFIX_BYTES));
      if (at + length > chunk.length && position + at + length <= size) {
        wanted = Math.max(length, CHUNK_BYTES);
        break;
      }
      if (at + length <= chunk.length && isIntact(chunk.subarray(at, at + length))) {
        index.set(chunk, at + KEY_OFFSET, { offset: position + at, length });
        at += length;
        end = position + at;
      } else {
        const mark = chunk.indexOf(MARK, at + 1);
        at = mark < 0 ? chunk.length - MARK.length : mark;
      }
    }
    position += at;
  }
  return end;
}

export async function readExactly(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length);
  for (let filled = 0; filled < length; ) {
    const { bytesRead } = await file.read(
      bytes,
      filled,
      Math.min(length - filled, 2 ** 30),
      position + filled,
    );
    if (bytesRead === 0) throw new Error('The journal was cut short while it was being read.');
    filled += bytesRead;
  }
  return bytes;
}
