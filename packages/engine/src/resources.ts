import { useThreads } from '@nmer/kernels';

/** What a team may use. None of it changes a bit of the outcome. */
export interface Resources {
  /** Asked before each phase, so that a long task can pick up cores that fall idle. */
  threads(): number;
  readonly memoryBytes: number;
  /** Called as work advances, at least once for each SCF iteration. */
  onProgress(): void;
}

/** Marks the start of a phase of work. */
export function advance(resources: Resources): void {
  resources.onProgress();
  useThreads(resources.threads());
}
