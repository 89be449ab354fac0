export * from './task.ts';
export * from './codec.ts';
