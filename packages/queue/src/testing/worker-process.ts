// A worker that notes each bundle that it starts, and holds those from number 100 up until a file appears.
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { QueueWorker } from '../worker.ts';
import { formulaNode, numbersOf, RELEASE, TIMING } from './work.ts';

const [url, folder] = process.argv.slice(2);
const node = formulaNode({
  onStart: (bundle) => appendFileSync(join(folder, 'started'), `${numbersOf(bundle)[0]}\n`),
  held: (bundle) => numbersOf(bundle)[0] >= 100 && !existsSync(join(folder, 'go')),
});
const worker = await QueueWorker.start({ url, release: RELEASE, timing: TIMING, say: console.log, node });
process.on('SIGTERM', () => worker.drain());
