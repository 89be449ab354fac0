export type { Usage } from './program.ts';
export { checkDevice, type GpuShare, GpuSolver } from './solver.ts';
