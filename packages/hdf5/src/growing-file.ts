import { closeSync, fsyncSync, openSync } from 'node:fs';
import { posix } from 'node:path';
import { type Attributes, type Dataset, FORMAT_VERSION, type Group, VERSION_ATTRIBUTE } from './contents.ts';
import { type H5Dataset, H5File, type H5Group } from './library.ts';

/** One file that is being written. Groups go to the disk as they come, so its size does not cost memory. */
export class GrowingFile {
  readonly #file: H5File;
  readonly #parents = new Set(['.']);

  constructor(path: string, attributes: Attributes) {
    // The format of HDF5 1.8 is the oldest with indexed groups, links between files and large attributes.
    this.#file = new H5File(path, 'w', { libver: 'v108' });
    annotate(this.#file, { [VERSION_ATTRIBUTE]: FORMAT_VERSION, ...attributes });
  }

  add({ path, datasets, attributes = {} }: Group): void {
    const group = this.#groupAt(path);
    annotate(group, attributes);
    for (const name of Object.keys(datasets))
      if (name.includes('/')) this.#groupAt(posix.dirname(`${path}/${name}`));
    store(group, datasets);
  }

  /** Readers that open `path` here get the group of that path in another file of the same folder. */
  link(path: string, fileName: string): void {
    this.#makeParents(path);
    this.#file.create_external_link(fileName, `/${path}`, path);
  }

  /** Returns once the file would survive a crash. */
  close(): void {
    this.#file.flush();
    if (this.#file.close() < 0) throw new Error('the file could not be closed');
    syncToDisk(this.#file.filename);
  }

  #groupAt(path: string): H5Group {
    this.#makeParents(path);
    return (this.#file.get(path) as H5Group | null) ?? this.#file.create_group(path);
  }

  #makeParents(path: string): void {
    const parent = posix.dirname(path);
    if (this.#parents.has(parent)) return;
    this.#groupAt(parent);
    this.#parents.add(parent);
  }
}

function store(group: H5Group, datasets: Readonly<Record<string, Dataset>>): void {
  for (const [name, { shape, data, attributes = {} }] of Object.entries(datasets)) {
    const typed =
      data instanceof Float64Array
        ? { data }
        : { data: [...data], dtype: `A${data.reduce((most, text) => Math.max(most, text.length), 0) + 1}` };
    annotate(group.create_dataset({ name, shape: [...shape], ...typed }), attributes);
  }
}

function annotate(object: H5Group | H5Dataset, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) object.create_attribute(name, value);
}

function syncToDisk(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
