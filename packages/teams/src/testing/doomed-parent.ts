// Gives one team a task that never ends, and waits to be killed.
import { startTeams } from '../pool.ts';

const teams = startTeams({ count: 1, entry: new URL('./scripted-team.ts', import.meta.url) });
const molecule = { atomicNumbers: [], positionsBohr: new Float64Array(), charge: 0, unpairedElectrons: 0 };
const settings = { scripts: [{ log: process.argv[2], spinMs: 120_000 }] };
await teams.execute(
  { settings, tasks: [{ molecule, monomers: [] }], memoryBytes: 0 },
  new AbortController().signal,
);
