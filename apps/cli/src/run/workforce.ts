import type { Executor } from '@nmer/coordinator';
import type { Input } from '@nmer/schema';
import { startTeams, type Teams } from '@nmer/teams';
import type { RunFlags } from '../commands/run.ts';
import { requireBackend } from '../flags.ts';
import type { Log } from '../terminal/log.ts';
import { counted, megabytes } from '../terminal/quantities.ts';

/** Where a run's n-mers go. */
export interface Workforce<Kind extends Executor = Executor> {
  readonly executor: Kind;
  readonly backend: string;
  /** The most that one n-mer may need, where that is known beforehand. */
  readonly memoryBytes?: number;
  /** Takes up what the input asks for, and from then on tells the log what happens. */
  brief(input: Input, log: Log): void;
}

/** The one place where a run's executor is chosen. It is called before the input is read. */
export async function hireWorkforce(flags: RunFlags): Promise<Workforce> {
  requireBackend(flags.backend);
  if (flags.redis === undefined) return localTeams(flags);
  const local = flags.teams === undefined ? undefined : localTeams(flags);
  const { remoteWorkforce } = await import('./remote-workforce.ts');
  return remoteWorkforce(flags.redis, local);
}

function localTeams(flags: RunFlags): Workforce<Teams> {
  let runLog: Log | undefined;
  const teams = startTeams({
    count: flags.teams,
    onLoss: (reason): void => runLog?.warn(`A team ${reason}. Another takes over its work.`),
  });
  return {
    executor: teams,
    backend: 'cpu',
    memoryBytes: teams.memoryBytes,
    brief({ system }: Input, log: Log): void {
      runLog = log;
      teams.resize(flags.teams ?? system.teams_per_node ?? teams.teams());
      if (Number(process.env.MBE_NGPUS || system.gpus_per_team) > 0) {
        const source = process.env.MBE_NGPUS ? 'MBE_NGPUS' : 'system.gpus_per_team';
        log.write('Info', `${source} asks for GPUs, but this release computes on the CPU.`);
      }
      log.write('Verbose', `Memory for ${counted(teams.teams(), 'team')}: ${megabytes(teams.memoryBytes)}.`);
      log.write('Debug', `The teams' process ids: ${teams.processIds().join(', ')}.`);
    },
  };
}
