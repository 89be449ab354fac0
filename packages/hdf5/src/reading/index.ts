export { hdf5ToCube } from './cube.ts';
export { hdf5ToJson } from './json.ts';
