export { checkHealth } from './health.ts';
export { lendTeams } from './lending.ts';
export { type NodeOptions, startWorker } from './node.ts';
