// `npm start -- ARGS`: set up, then become `bin/nmer ARGS`.
import { setUp } from './set-up.mjs';

setUp();
// npm runs scripts in the project's folder, but the user's paths are relative to where they typed.
if (process.env.npm_lifecycle_event === 'start') process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/lib/nmer.mjs');
