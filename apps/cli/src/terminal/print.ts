import type { Line } from './table.ts';
import { paint, printable } from './text.ts';

/** A result, on standard output. */
export function print(lines: readonly (Line | string)[]): void {
  for (const line of lines) {
    const { text, style }: Line = typeof line === 'string' ? { text: line } : line;
    process.stdout.write(`${style ? paint(process.stdout, style, printable(text)) : printable(text)}\n`);
  }
}

/** A message, on standard error. */
export function say(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}
