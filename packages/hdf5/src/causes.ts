/** The library's errors are its whole call stack. The operating system's words, or else the innermost call's. */
export function causeOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  const calls = [...text.matchAll(/^\s*#\d+: .* in \w+\(\): (.*)$/gm)];
  return /error message = '([^']+)'/.exec(text)?.[1] ?? calls.at(-1)?.[1] ?? text;
}
