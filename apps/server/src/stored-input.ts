/** A checked input lies in the database as gzipped JSON, in parts. */
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Store } from '@nmer/store';

const PART_BYTES = 64 * 1024;

export async function storeInput(store: Store, id: string, gzippedPath: string): Promise<void> {
  let part = 0;
  for await (const bytes of createReadStream(gzippedPath, { highWaterMark: PART_BYTES })) {
    await store.writeInputPart(id, part++, bytes);
  }
}

/** The input's JSON. An error in reading comes out of the stream. */
export function storedInput(store: Store, id: string): Readable {
  async function* parts(): AsyncGenerator<Uint8Array> {
    for (let part = 0; ; part++) {
      const bytes = await store.readInputPart(id, part);
      if (!bytes) return;
      yield bytes;
    }
  }
  return pipeline(Readable.from(parts()), createGunzip(), () => {});
}
