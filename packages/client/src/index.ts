export type * from './api/index.ts';
export { Client, type SubmitOptions, type WaitOptions } from './client.ts';
export { type ClientOptions, ServerError } from './connection.ts';
