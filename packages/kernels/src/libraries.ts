/** The libraries that are opened at run time, and only by the methods that need them. */
import { join } from 'node:path';
import { addon } from './addon.ts';
import { cacheFolder } from './location.ts';

export type Library = 'libxc' | 'dftd3';

interface Source {
  readonly name: string;
  readonly stem: string;
  /** Of the shared object, newest first. */
  readonly versions: readonly number[];
  readonly conda: string;
  readonly debian?: string;
  readonly opener: 'openLibxc' | 'openDftd3';
}

export const LIBRARY_SOURCES: Readonly<Record<Library, Source>> = {
  libxc: {
    name: 'libxc (5 or newer)',
    stem: 'libxc',
    versions: [15, 12, 9],
    conda: 'libxc-c=*=cpu*',
    debian: 'libxc-dev',
    opener: 'openLibxc',
  },
  dftd3: {
    name: 'simple-dftd3',
    stem: 'libs-dftd3',
    versions: [1],
    conda: 'simple-dftd3',
    opener: 'openDftd3',
  },
};

/** The conda environment that is made for a library, and searched first. */
export function libraryFolder(library: Library): string {
  return join(cacheFolder(), 'libraries', library);
}

/** As C reads it. */
export function terminated(text: string): Uint8Array {
  return Buffer.from(`${text}\0`);
}

function candidates(library: Library): string[] {
  const { stem, versions } = LIBRARY_SOURCES[library];
  const files =
    process.platform === 'darwin'
      ? [`${stem}.dylib`]
      : [...versions.map((version) => `${stem}.so.${version}`), `${stem}.so`];
  const environments = [libraryFolder(library), process.env.CONDA_PREFIX].flatMap((prefix) =>
    prefix ? files.map((file) => join(prefix, 'lib', file)) : [],
  );
  // A bare name is left to the system's loader.
  return [...environments, ...files];
}

const opened = new Set<Library>();

function open(library: Library): boolean {
  const { opener } = LIBRARY_SOURCES[library];
  if (!opened.has(library) && candidates(library).some((path) => addon()[opener](terminated(path)))) {
    opened.add(library);
  }
  return opened.has(library);
}

export function availableLibraries(): Library[] {
  return (Object.keys(LIBRARY_SOURCES) as Library[]).filter(open);
}

/** Opens a library, or says how to install it. */
export function libraryFault(library: Library): string | undefined {
  if (open(library)) return undefined;
  const { name, conda, debian } = LIBRARY_SOURCES[library];
  const fromConda = `\`micromamba create -p ${libraryFolder(library)} -c conda-forge '${conda}'\``;
  const cures = debian ? `\`sudo apt install ${debian}\` or ${fromConda}` : fromConda;
  return `${name} is not on this machine. Install it with ${cures}, or add its folder to LD_LIBRARY_PATH.`;
}

export function requireLibrary(library: Library): void {
  const fault = libraryFault(library);
  if (fault) throw new Error(fault);
}
