/**
 * Large arrays that outlive a molecule. Fresh memory costs a page fault every four kilobytes, which
 * for a small molecule is as much as its integrals.
 */
import { addon } from './addon.ts';

/** So much is simply kept. Beyond it the system may take the pages back, and does so only if it needs them. */
const HELD_DOUBLES = 16 * 2 ** 20;
const KEPT_DOUBLES = 64 * 2 ** 20;
const SLACK = 8;

let spaces: Float64Array[] = [];
let borrowed = 0;
let scopes = 0;

/** Runs `work`, and takes back what it borrowed. */
export function withWorkspace<Result>(work: () => Result): Result {
  const before = borrowed;
  scopes++;
  try {
    return work();
  } finally {
    borrowed = before;
    if (--scopes === 0) rest();
  }
}

function rest(): void {
  const doubles = spaces.reduce((total, space) => total + space.length, 0);
  if (doubles > HELD_DOUBLES) for (const space of spaces) addon().yieldWorkspace(space);
  if (doubles > KEPT_DOUBLES) spaces = [];
}

/** Aligned for vectors and not cleared. It is valid until the enclosing `withWorkspace` returns. */
export function borrow(length: number): Float64Array {
  if (scopes === 0) throw new Error('Workspace can only be borrowed within withWorkspace.');
  if (!(spaces[borrowed]?.length >= length)) {
    // Neighbouring n-mers differ a little in size, so leave room.
    const fresh = new Float64Array(Math.ceil(length < HELD_DOUBLES ? 1.25 * length : length) + SLACK);
    spaces[borrowed] = fresh.subarray(addon().prepareWorkspace(fresh) / fresh.BYTES_PER_ELEMENT);
  }
  return spaces[borrowed++].subarray(0, length);
}
