import type { Bundle, Executor } from '@nmer/coordinator';

/** What a machine offers. */
export interface Node {
  /** Stays open when the worker ends. */
  readonly executor: Executor;
  readonly teams: number;
  /** Of all its teams, and so the most that one bundle may need. */
  readonly memoryBytes: number;
  readonly backend: string;
  readonly libraries: readonly string[];
  /** Rejects if the node cannot compute even what it should. */
  checkHealth(signal: AbortSignal): Promise<void>;
}

/** A large bundle takes the memory of several teams, which then ask for no work that others could start. */
export function teamsOccupied({ teams, memoryBytes }: Node, bundle: Bundle): number {
  if (bundle.settings.skip) return 1;
  return Math.min(teams, Math.max(1, Math.ceil((teams * bundle.memoryBytes) / memoryBytes)));
}
