export { lendTeams } from './lending.ts';
export { type NodeOptions, startWorker } from './node.ts';
