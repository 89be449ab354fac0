import { join } from 'node:path';
import type { FileSetOptions } from './contents.ts';

export function mainName({ stem }: FileSetOptions): string {
  return `${stem}.hdf5`;
}

export function partName({ stem }: FileSetOptions, part: number): string {
  return `${stem}_export_${part}.hdf5`;
}

/** Where the files grow. One fixed name, so that the next run clears what a killed one left behind. */
export function stagingFolder({ folder, stem }: FileSetOptions): string {
  return join(folder, `.${stem}.partial`);
}
