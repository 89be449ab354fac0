/** The notices of all that nmer carries of other people's work. */
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license?: string;
  readonly author?: string | { readonly name: string };
  readonly dependencies?: Readonly<Record<string, string>>;
}

const PROGRAMS = ['apps/cli', 'apps/dashboard'];
const DATA = {
  'Basis sets': 'packages/basis/data',
  'Force fields': 'packages/mm/force-fields',
  'PostgreSQL, in PGlite': 'packages/store',
  'Lebedev rules': 'packages/engine/src/lebedev',
};
const NOTICE = /^(licen[cs]e|copying|notice|third.?party)/i;

export function licenceNotices(): string {
  const folders = new Set(PROGRAMS.map((folder) => realpathSync(folder)));
  for (const folder of folders) {
    for (const name of Object.keys(manifestOf(folder).dependencies ?? {})) folders.add(locate(name, folder));
  }
  const packages = [...folders].filter((folder) => !manifestOf(folder).name.startsWith('@nmer/'));
  return [
    "nmer's bundles are made with the following data and packages, each under its own licence.",
    ...Object.entries(DATA).map(([title, folder]) => `${title}\n\n${noticesIn(folder)}`),
    ...new Set(packages.map(noticeOf).sort()),
  ].join(`\n\n${'='.repeat(80)}\n`);
}

function manifestOf(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

/** As Node would, but whatever the package exports. The folder itself stands for one that is overridden away. */
function locate(name: string, dependant: string): string {
  for (let folder = dependant; folder !== dirname(folder); folder = dirname(folder)) {
    const place = join(folder, 'node_modules', name);
    if (existsSync(place)) return realpathSync(place);
  }
  return dependant;
}

function noticesIn(folder: string): string {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && NOTICE.test(entry.name))
    .map(({ name }) => readFileSync(join(folder, name), 'utf8').trim())
    .join('\n\n');
}

function noticeOf(folder: string): string {
  const { name, version, license, author } = manifestOf(folder);
  const holder = typeof author === 'object' ? author.name : author;
  const text =
    noticesIn(folder) ||
    readmeNotice(folder) ||
    `By ${holder ?? 'its authors'}. It comes with no licence text.`;
  return `${name} ${version} (${license ?? 'see below'})\n\n${text}`;
}

/** Some packages have their licence as the last section of their README. */
function readmeNotice(folder: string): string | undefined {
  const name = readdirSync(folder).find((entry) => /^readme/i.test(entry));
  return name && /^#* *licen[cs]e\s*$(.*)/ims.exec(readFileSync(join(folder, name), 'utf8'))?.[1].trim();
}
