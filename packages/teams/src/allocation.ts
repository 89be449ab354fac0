import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';

/** What this process and its children may use, all together. */
export interface Allocation {
  readonly cores: number;
  readonly memoryBytes: number;
}

export interface Machine {
  /** Cores in the process's affinity mask, and physical memory. */
  readonly hardware: Allocation;
  readonly environment: NodeJS.ProcessEnv;
  /** A file's text, or '' when it cannot be read. */
  read(path: string): string;
}

const MEBIBYTE = 2 ** 20;

/** The tightest of the hardware's, the control groups' and SLURM's limits. */
export function allocation(machine: Machine = thisMachine()): Allocation {
  const { hardware, environment, read } = machine;
  const slurmCores = Number(environment.SLURM_CPUS_PER_TASK ?? environment.SLURM_CPUS_ON_NODE);
  const cores = tightest([
    hardware.cores,
    slurmCores,
    ...controlGroups(machine, 'cpu').flatMap((folder) => [
      quotient(read(`${folder}/cpu.max`).split(' ')),
      quotient([read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)]),
    ]),
  ]);
  const memoryBytes = tightest([
    hardware.memoryBytes,
    Number(environment.SLURM_MEM_PER_NODE) * MEBIBYTE,
    Number(environment.SLURM_MEM_PER_CPU) * MEBIBYTE * (slurmCores || 1),
    ...controlGroups(machine, 'memory').flatMap((folder) => [
      Number(read(`${folder}/memory.max`)),
      Number(read(`${folder}/memory.limit_in_bytes`)),
    ]),
  ]);
  return { cores: Math.ceil(cores), memoryBytes };
}

/** What the engine may use on all teams together. The rest is for the coordinator and each process's own heap. */
export function teamsMemoryBytes({ memoryBytes }: Allocation = allocation()): number {
  return Math.floor(0.75 * memoryBytes);
}

/** "No limit" is spelt as `max`, −1, 0 or a missing file, none of which is a positive number. */
function tightest(limits: readonly number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

function quotient([quota, period]: readonly string[]): number {
  return Number(quota) / Number(period);
}

/** The folders of this process's control groups (version 1 or 2) and of their ancestors, whose limits bind too. */
function controlGroups(machine: Machine, controller: string): string[] {
  return machine
    .read('/proc/self/cgroup')
    .split('\n')
    .flatMap((line) => {
      const [, controllers, path] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
      if (!path || (controllers && !controllers.split(',').includes(controller))) return [];
      return lineage(path).map((group) => posix.resolve('/sys/fs/cgroup', controllers, `.${group}`));
    });
}

function lineage(path: string): string[] {
  return path === '/' ? [path] : [path, ...lineage(posix.dirname(path))];
}

function thisMachine(): Machine {
  return {
    hardware: { cores: availableParallelism(), memoryBytes: totalmem() },
    environment: process.env,
    read(path: string): string {
      try {
        return readFileSync(path, 'utf8');
      } catch {
        return '';
      }
    },
  };
}
