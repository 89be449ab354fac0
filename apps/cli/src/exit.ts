import { paint, printable } from './terminal/text.ts';

export const EXIT = { done: 0, failed: 1, refused: 2, interrupted: 130 } as const;

/** The command cannot be carried out as typed, and nothing was computed. */
export class UsageRefused extends Error {
  override readonly name = 'UsageRefused';
}

/** Known by name, since importing their classes would load their packages for every command. */
const REFUSALS = [
  'UsageRefused',
  'InputRefused',
  'LayoutRefused',
  'ExportRefused',
  'JournalLockedError',
  'RedisAddressError',
  'DatabaseRefused',
  'ServerRefused',
];

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Prints an error that ends the command, and sets the exit status. */
export function reportError(error: unknown, verbose: boolean): void {
  const label = paint(process.stderr, 'red', 'error:');
  for (const line of printable(messageOf(error)).split('\n')) process.stderr.write(`${label} ${line}\n`);
  if (verbose && error instanceof Error) process.stderr.write(`${printable(error.stack ?? '')}\n`);
  process.exitCode = error instanceof Error && REFUSALS.includes(error.name) ? EXIT.refused : EXIT.failed;
}
