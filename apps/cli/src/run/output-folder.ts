import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UsageRefused } from '../exit.ts';
import { oneLine } from '../terminal/text.ts';

/** Refuses a folder that could not be made or written in, without making it. */
export function checkOutputFolder(folder: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  const fault = statSync(nearest).isDirectory()
    ? !isWritable(nearest) && 'is not writable'
    : 'is not a folder';
  if (fault)
    throw new UsageRefused(`${oneLine(nearest)} ${fault}. Name another folder for the output with --out.`);
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK | constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
