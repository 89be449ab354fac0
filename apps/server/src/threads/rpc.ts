import { createBirpc } from 'birpc';

/** A thread's port, or a child process. */
export interface Channel {
  post(message: unknown): void;
  listen(listener: (message: unknown) => void): void;
}

export type Remote<Functions> = {
  [Name in keyof Functions]: Functions[Name] extends (...rest: infer Rest) => infer Answer
    ? (...rest: Rest) => Promise<Awaited<Answer>>
    : never;
} & {
  /** Rejects every call that is unanswered. */
  $close(error: Error): void;
};

interface Port {
  postMessage(message: unknown): void;
  on(event: 'message', listener: (message: unknown) => void): unknown;
}

export function channelOf(port: Port): Channel {
  return {
    post: (message) => port.postMessage(message),
    listen: (listener) => void port.on('message', listener),
  };
}

/** Offers `own` to the other end, and returns what that end offers. An error keeps its name and its fields. */
export function connect<Theirs>(channel: Channel, own: object = {}): Remote<Theirs> {
  return createBirpc(own, {
    post: channel.post,
    on: channel.listen,
    timeout: -1,
    serialize({ e, ...message }): object {
      return { ...message, e: e && { ...e, name: e.name, message: e.message ?? String(e), stack: e.stack } };
    },
    deserialize: ({ e, ...message }): object => ({ ...message, e: e && Object.assign(new Error(), e) }),
  }) as Remote<Theirs>;
}

/** An error's class does not cross from another thread, so it is known by its name. */
export function isNamed(error: unknown, name: string): error is Error {
  return error instanceof Error && error.name === name;
}
