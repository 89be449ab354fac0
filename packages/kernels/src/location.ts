/** Where this machine's kernels lie. Nodes that share a folder but not a processor never share them. */
import { closeSync, openSync, readSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

/** Flags that replace `-march=native`, for a build that must run on more than this processor. */
export function chosenFlags(): string[] | undefined {
  const flags = process.env.NMER_CFLAGS?.trim();
  return flags && flags !== '-march=native' ? flags.split(/\s+/) : undefined;
}

/** Only the first processor's entry is read: the whole file is slow to make on a large node. */
function instructionSets(): string {
  if (process.platform !== 'linux') return cpus()[0]?.model ?? '';
  const file = openSync('/proc/cpuinfo', 'r');
  try {
    const start = Buffer.alloc(8192);
    const text = start.toString('latin1', 0, readSync(file, start));
    return /^(?:flags|Features)\s*:(.*)$/m.exec(text)?.[1] ?? cpus()[0]?.model ?? '';
  } finally {
    closeSync(file);
  }
}

/** FNV-1a: node:crypto would add to the start of every team. */
function shortHash(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(text)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(16).padStart(16, '0');
}

export function addonPath(): string {
  const key = `${process.platform}-${process.arch}-${shortHash(chosenFlags()?.join(' ') ?? instructionSets())}`;
  return fileURLToPath(new URL(`../native/${key}/kernels.node`, import.meta.url));
}
