import { ready } from 'h5wasm/node';

export { Dataset as H5Dataset, File as H5File, Group as H5Group } from 'h5wasm/node';

export const library = await ready;

// Without this, a call that fails only prints, and its caller goes on as if it had worked.
library.activate_throwing_error_handler();

/** The library's errors are its whole call stack. The operating system's words, or else the innermost call's. */
export function causeOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  const calls = [...text.matchAll(/^\s*#\d+: .* in \w+\(\): (.*)$/gm)];
  return /error message = '([^']+)'/.exec(text)?.[1] ?? calls.at(-1)?.[1] ?? text;
}
