import { QueueExecutor } from '@nmer/queue';
import type { Teams } from '@nmer/teams';
import { startWorker } from '@nmer/worker';
import { messageOf } from '../exit.ts';
import type { Log } from '../terminal/log.ts';
import { VERSION } from '../version.ts';
import type { Workforce } from './workforce.ts';

/** The workers on a Redis. Any `local` teams join them, as a worker that serves this run alone. */
export async function remoteWorkforce(url: string, local: Workforce<Teams> | undefined): Promise<Workforce> {
  const unsaid: string[] = [];
  let say = (message: string): void => void unsaid.push(message);
  const link = { url, release: VERSION, say: (message: string): void => say(message) };
  const queue = await QueueExecutor.open(link).catch(async (error) => {
    await local?.executor.close();
    throw error;
  });
  const closed = new AbortController();

  const lend = async (teams: Teams): Promise<void> => {
    // The run already says all that this worker could about Redis.
    const quiet = { ...link, say: (): void => {} };
    const worker = await startWorker({ ...quiet, teams, signal: closed.signal, onlyRun: queue.id });
    if (closed.signal.aborted) worker.abandon();
    closed.signal.addEventListener('abort', () => worker.abandon());
    const { fault } = await worker.ended;
    if (fault !== undefined) throw new Error(fault);
  };
  const lending =
    local &&
    lend(local.executor).catch((error) => {
      if (!closed.signal.aborted) say(`${messageOf(error)} The run goes on without local teams.`);
    });

  return {
    executor: {
      teams: (): number => queue.teams(),
      execute: queue.execute.bind(queue),
      async close(): Promise<void> {
        closed.abort();
        await Promise.all([queue.close(), lending]);
        await local?.executor.close();
      },
    },
    backend: 'cpu',
    brief(input, log: Log): void {
      local?.brief(input, log);
      say = (message): void => log.write('Warning', message);
      for (const message of unsaid) say(message);
    },
  };
}
