/** Peak memory, as Linux records it for each process. */
import { readFileSync } from 'node:fs';

function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

export function peakMegabytes(pid: number): number {
  return Number(/VmHWM:\s*(\d+)/.exec(procFile(pid, 'status'))?.[1] ?? 0) / 1024;
}

function childrenOf(pid: number): number[] {
  return procFile(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number);
}

export interface Peaks {
  /** Of the `nmer run` that `work` starts. */
  coordinator: number;
  team: number;
}

export async function withPeaks<Result>(work: () => Promise<Result>): Promise<Result & Peaks> {
  const peaks = { coordinator: 0, team: 0 };
  const watch = setInterval(() => {
    for (const run of childrenOf(process.pid).filter((pid) => procFile(pid, 'cmdline').includes('\0run\0'))) {
      peaks.coordinator = Math.max(peaks.coordinator, peakMegabytes(run));
      peaks.team = Math.max(peaks.team, ...childrenOf(run).map(peakMegabytes));
    }
  }, 50);
  try {
    return { ...(await work()), ...peaks };
  } finally {
    clearInterval(watch);
  }
}
