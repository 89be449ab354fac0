// A team whose "engine" does what each task's script says, and reports its charge as its energy.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { serve } from '../serve.ts';

const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

serve(({ scripts }, { molecule }, resources) => {
  const script = scripts[molecule.charge];
  if (script.log) appendFileSync(script.log, `${process.pid}\n`);
  const attempt = script.log ? readFileSync(script.log, 'utf8').split('\n').length - 1 : 1;
  if (script.throws) throw new Error(script.throws);
  if (attempt <= script.crashes) process.kill(process.pid, 'SIGSEGV');
  if (attempt <= script.hangs) sleep(Infinity);
  if (attempt <= script.freezes) process.kill(process.pid, 'SIGSTOP');
  for (const end = Date.now() + (script.spinMs ?? 0); Date.now() < end; );
  for (let step = 0; step < script.steps; step++) {
    sleep(50);
    resources.onProgress();
  }
  while (script.awaitFile && !existsSync(script.awaitFile)) sleep(5);
  while (script.awaitThreads && resources.threads() !== script.awaitThreads) sleep(5);
  return {
    status: 'solved',
    energies: { hf: molecule.charge },
    arrays: { gradient: { shape: [molecule.positionsBohr.length], data: molecule.positionsBohr } },
    pid: process.pid,
    threads: resources.threads(),
    memoryBytes: resources.memoryBytes,
  };
});
