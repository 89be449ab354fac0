import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'nmer-hdf5-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}
