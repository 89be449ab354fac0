export { type Backend, CPU } from './backend.ts';
export type { Resources } from './resources.ts';
export { solve } from './solve.ts';
