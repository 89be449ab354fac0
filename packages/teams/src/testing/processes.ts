import { spawnSync } from 'node:child_process';
import { program } from '../../../../scripts/programs.mjs';

function processes() {
  const { stdout } = spawnSync(program('ps'), ['-A', '-o', 'pid=,ppid=,state='], { encoding: 'utf8' });
  const rows = stdout
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  // An orphan stays a zombie for ever in a container without an init process.
  return rows.filter(([, , state]) => !state.startsWith('Z')).map(([id, parent]) => [+id, +parent]);
}

export const isRunning = (processId) => processes().some(([id]) => id === processId);

export const childrenOf = (processId) =>
  processes().flatMap(([id, parent]) => (parent === processId ? [id] : []));
