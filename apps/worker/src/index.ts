export { checkHealth } from './health.ts';
export { lendTeams } from './lending.ts';
export { startWorker } from './node.ts';
