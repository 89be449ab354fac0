export { perceiveBonds } from './bonds.ts';
export { type LoadOptions, loadInput } from './load.ts';
export { parseXyz, XyzError, type XyzFrame } from './xyz.ts';
