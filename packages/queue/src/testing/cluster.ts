// Runs and workers that end with the test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { QueueExecutor } from '../executor.ts';
import { QueueWorker } from '../worker.ts';
import { formulaNode, numbersOf, RELEASE, TIMING } from './work.ts';

export const NEVER = new AbortController().signal;

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

/** So long that no lock lapses by accident on a busy machine. */
const PATIENT = { ...TIMING, leaseMs: 60_000 };

export async function openRun({ url }, options = {}) {
  const said = [];
  const say = (message) => said.push(message);
  const queue = await QueueExecutor.open({ url, release: RELEASE, timing: PATIENT, say, ...options });
  onTestFinished(() => queue.close());
  const outcomesOf = async (bundle, signal = NEVER) => {
    const { outcomes, acknowledge } = await queue.execute(bundle, signal);
    await acknowledge();
    return outcomes;
  };
  return {
    queue,
    said,
    outcomesOf,
    all: (bundles) => Promise.all(bundles.map((bundle) => outcomesOf(bundle))),
  };
}

export async function startWorker({ url }, node = {}, options = {}) {
  const [said, started, signals] = [[], [], []];
  const onStart = (bundle, signal) => {
    started.push(numbersOf(bundle)[0]);
    signals.push(signal);
  };
  const worker = await QueueWorker.start({
    url,
    release: RELEASE,
    timing: PATIENT,
    say: (message) => said.push(message),
    node: formulaNode({ onStart, ...node }),
    ...options,
  });
  onTestFinished(async () => {
    worker.abandon();
    await worker.ended;
  });
  return { worker, said, started, signals };
}

export function spawnWorker({ url }, folder, env = {}) {
  const script = fileURLToPath(new URL('./worker-process.ts', import.meta.url));
  const child = spawn(process.execPath, ['--import', 'tsx', script, url, folder], {
    stdio: ['ignore', 'ignore', 'inherit'],
    env: { ...process.env, ...env },
  });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  return { pid: child.pid, signal: (name) => child.kill(name), exited };
}
