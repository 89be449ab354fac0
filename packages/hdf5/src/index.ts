export type { Attributes, Dataset, Group } from './contents.ts';
export { Hdf5Writer } from './writer.ts';
