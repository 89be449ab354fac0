export type { Resources } from './resources.ts';
export { solve } from './solve.ts';
