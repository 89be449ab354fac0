import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { type Device, DeviceFault, type Launch, launchOf } from './device.ts';
import type { Fault, Greeting, Instruction, Reply } from './program.ts';

export interface RelayData {
  readonly launch: Launch;
  readonly port: MessagePort;
  /** Counts the messages from the device. */
  readonly arrivals: Int32Array;
}

/** No program is so large that even a software device needs this long. */
const PATIENCE_SECONDS = 600;

/** A synchronous line to a device's process. It sends a greeting, and then one reply for each program. */
export class Link {
  readonly name: string;
  readonly #port: MessagePort;
  readonly #arrivals = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  readonly #onWait: () => void;

  /** `onWait` is called about once a second while the device works. */
  constructor({ name, environment }: Device, onWait: () => void) {
    const { port1, port2 } = new MessageChannel();
    [this.name, this.#port, this.#onWait] = [name, port1, onWait];
    const launch = launchOf(['open', name], environment);
    const workerData: RelayData = { launch, port: port2, arrivals: this.#arrivals };
    new Worker(new URL('./relay.mjs', import.meta.url), {
      workerData,
      transferList: [port2],
      execArgv: [],
    }).unref();
  }

  /** The program's arrays are gone afterwards. */
  send(program: readonly Instruction[]): void {
    const buffers = program.flatMap((step) =>
      step.kind === 'upload' ? [step.pairs.buffer as ArrayBuffer] : [],
    );
    this.#port.postMessage(program, buffers);
  }

  receive<Message extends Greeting | Reply>(): Message {
    for (let seconds = 0; seconds < PATIENCE_SECONDS; seconds++) {
      const arrived = Atomics.load(this.#arrivals, 0);
      const message: Message | Fault | undefined = receiveMessageOnPort(this.#port)?.message;
      if (message && 'fault' in message) throw new DeviceFault(`${this.name}: ${message.fault}`);
      if (message) return message;
      this.#onWait();
      Atomics.wait(this.#arrivals, 0, arrived, 1000);
    }
    throw new DeviceFault(`${this.name}: no answer in ${PATIENCE_SECONDS} s`);
  }

  close(): void {
    this.#port.close();
  }
}
