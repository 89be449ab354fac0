/** The little that the generator needs to write C. */

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function block(head: string, body: readonly string[]): string[] {
  return [`${head} {`, ...body.map((line) => `  ${line}`), '}'];
}

/** A double constant that reads back exactly. */
export function literal(value: number): string {
  return Number.isInteger(value) && Math.abs(value) < 1e15 ? `${value}.0` : value.toExponential();
}

/** A function's head and body, kept apart so that the head can also go in a header. */
export interface Routine {
  readonly head: string;
  readonly body: readonly string[];
}
