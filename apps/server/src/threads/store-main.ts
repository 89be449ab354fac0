/** The store's thread. The API calls it through its parent's port, and the coordinator through a port of its own. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { openStore, type Store } from '@nmer/store';
import { channelOf, connect } from './rpc.ts';

export interface StoreEvents {
  say(message: string): void;
  fail(message: string): void;
}

export interface StoreThread extends Store {
  open(options: { url?: string; folder: string }): Promise<void>;
}

const functions = {
  async open(options: { url?: string; folder: string }): Promise<void> {
    const store = await openStore({ ...options, say: parent.say, onLeaseLost: parent.fail });
    Object.assign(functions, store);
  },
};

const parent = connect<StoreEvents>(channelOf(parentPort as MessagePort), functions);
connect(channelOf(workerData.port), functions);
