/**
 * A long computation that pauses every few milliseconds' worth of work, so that whoever drives it can
 * serve an event loop in between. It knows no clock itself.
 */
export type Steps<Result = void> = Generator<void, Result, void>;

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Calls `visit` for 0 … count − 1, pausing after each `stride` calls. */
export function* eachIndex(count: number, stride: number, visit: (index: number) => void): Steps {
  for (let start = 0; start < count; start += stride) {
    const end = Math.min(count, start + stride);
    for (let index = start; index < end; index++) visit(index);
    yield;
  }
}
