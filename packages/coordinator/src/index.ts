export type { Bundle, Delivery, Executor } from './executor.ts';
