import { setImmediate } from 'node:timers/promises';
import type { Steps } from '@nmer/mbe';

/** How long all calculations together hold the event loop before they let it turn. A server shares it. */
const SLICE_MILLISECONDS = 8;

let sliceEnds = 0;
let nextSlice: Promise<void> | undefined;

/** Lets the event loop turn if this slice is spent. */
export function breathe(): Promise<void> | undefined {
  if (performance.now() < sliceEnds) return undefined;
  nextSlice ??= setImmediate().then(() => {
    nextSlice = undefined;
    sliceEnds = performance.now() + SLICE_MILLISECONDS;
  });
  return nextSlice;
}

/** Drives a long computation without blocking the event loop. */
export async function paced<Result>(steps: Steps<Result>, signal?: AbortSignal): Promise<Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    const pause = breathe();
    if (pause) {
      await pause;
      signal?.throwIfAborted();
    }
  }
}
