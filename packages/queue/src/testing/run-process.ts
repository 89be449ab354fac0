// Prints the energy of task 1, and must then end by itself.
import { QueueExecutor } from '../executor.ts';
import { bundleOf, RELEASE } from './work.ts';

const queue = await QueueExecutor.open({ url: process.argv[2], release: RELEASE, say: () => {} });
const { outcomes } = await queue.execute(bundleOf([1]), new AbortController().signal);
process.stdout.write(String(outcomes[0].energies.hf));
await queue.close();
