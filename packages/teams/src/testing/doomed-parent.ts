// Gives one team a task that never ends, and waits to be killed.
import { startTeams } from '../pool.ts';

const teams = startTeams({ count: 1, entry: new URL('./scripted-team.ts', import.meta.url) });
const task = { script: { log: process.argv[2], spinMs: 120_000 } };
await teams.execute({ settings: {}, tasks: [task], memoryBytes: 0 }, new AbortController().signal);
