export { type NodeOptions, startWorker } from './node.ts';
