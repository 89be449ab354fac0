export type { BatchChange, BatchRow } from './batches.ts';
export { RESULT_SLICES, USE_LAG_MILLISECONDS } from './results.ts';
export { openStore, type Store } from './store.ts';
export type { TokenRow } from './tokens.ts';
