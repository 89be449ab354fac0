export type { Attributes, Dataset, FileSetOptions, Group } from './contents.ts';
export { Hdf5Writer } from './writer.ts';
