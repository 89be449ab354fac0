/** Reads files with the HDF Group's own program, which shares no code with the writer's bindings. */
import { execFileSync } from 'node:child_process';
import { program } from '../../../../scripts/programs.mjs';

export const h5dump = (...args) =>
  execFileSync(program('h5dump'), args, { encoding: 'utf8', maxBuffer: 1 << 28, stdio: 'pipe' });

/** The paths of the datasets that a file itself stores. */
export const datasetsOf = (file) =>
  [...h5dump('-n', file).matchAll(/^ dataset +\/(.*)$/gm)].map(([, path]) => path);

/** A dataset, or with `-a` an attribute, to the last bit. */
export function readDataset(file, path, kind = '-d') {
  const text = h5dump('-y', '-w', '0', '-m', '%.17g', kind, `/${path}`, file);
  const data = /DATA \{([^}]*)\}/.exec(text)[1].trim();
  return {
    type: /DATATYPE +(\w+)/.exec(text)[1],
    shape: JSON.parse(`[${/SIMPLE \{ \(([^)]*)\)/.exec(text)?.[1] ?? ''}]`),
    data: JSON.parse(`[${data}]`),
  };
}
