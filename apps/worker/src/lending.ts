import type { LinkOptions } from '@nmer/queue';
import type { Teams } from '@nmer/teams';
import { startWorker } from './node.ts';

/** Makes a coordinator's own teams a worker that serves its queue alone. Returns what recalls and closes them. */
export function lendTeams(teams: Teams, queueId: string, link: LinkOptions): () => Promise<void> {
  const recalled = new AbortController();
  const { signal } = recalled;
  const lend = async (): Promise<void> => {
    // The coordinator already says all that this worker could about Redis.
    const worker = await startWorker({ ...link, say: (): void => {}, teams, signal, onlyRun: queueId });
    if (signal.aborted) worker.abandon();
    signal.addEventListener('abort', () => worker.abandon());
    const { fault } = await worker.ended;
    if (fault !== undefined) throw new Error(fault);
  };
  const lending = lend().catch((error: Error) => {
    if (!signal.aborted) link.say(`${error.message} Work goes on without local teams.`);
  });
  return async (): Promise<void> => {
    recalled.abort();
    await lending;
    await teams.close();
  };
}
