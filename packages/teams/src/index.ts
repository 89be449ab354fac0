export { type Allocation, allocation, teamsMemoryBytes } from './allocation.ts';
export { startTeams, type TeamOptions, type Teams } from './pool.ts';
