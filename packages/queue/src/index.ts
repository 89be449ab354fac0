export { parseAddress, RedisAddressError } from './address.ts';
export type { WorkerAnnouncement } from './announcements.ts';
export { QueueExecutor, type QueueStatus } from './executor.ts';
export type { LinkOptions } from './link.ts';
export type { Node } from './node.ts';
export type { Hindrance } from './routing.ts';
export type { Timing } from './timing.ts';
export { QueueWorker, type WorkerOptions } from './worker.ts';
export type { WorkerStatus } from './workforce.ts';
