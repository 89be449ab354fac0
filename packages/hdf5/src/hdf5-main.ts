/** The process that writes. The library blocks and cannot be interrupted, so it runs nowhere else. */

import { causeOf } from './causes.ts';
import { FileSet } from './file-set.ts';
import type { Answer, Order } from './protocol.ts';

/** The library reports the operating system's refusals in words only. */
const CODES: Readonly<Record<string, string>> = {
  'No space left on device': 'ENOSPC',
  'Quota exceeded': 'EDQUOT',
  'File too large': 'EFBIG',
};

let files: FileSet | undefined;

function obey(order: Order): Answer {
  if (order.kind === 'open') files = new FileSet(order.options);
  else if (!files) throw new Error('no file is open');
  else if (order.kind === 'publish') return { paths: files.publish() };
  else for (const group of order.groups) files.add(group);
  return {};
}

function answerTo(order: Order): Answer {
  try {
    return obey(order);
  } catch (error) {
    files = undefined;
    const message = causeOf(error);
    return { fault: { message, code: (error as NodeJS.ErrnoException).code ?? CODES[message] } };
  }
}

// A signal to the whole process group is the parent's to act on. This process ends with its channel.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
process.on('message', (order: Order) => process.send?.(answerTo(order), () => {}));
