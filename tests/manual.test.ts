import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../apps/cli/src/program.ts';
import { root } from '../scripts/set-up.mjs';
import { launch, scratch } from './testing/nmer.ts';

const FENCE = /^```(.*)\n([\s\S]*?)^```$/gm;
const PAGES = ['.', 'docs'].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name)),
);

const textOf = (page) => readFileSync(join(root, page), 'utf8');
const proseOf = (page) => textOf(page).replace(FENCE, '');
const blocksOf = (page, kind) =>
  [...textOf(page).matchAll(FENCE)].filter(([, label]) => kind.test(label)).map(([, , code]) => code);

/** As GitHub names them. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );

test('every link within the manual leads to a file, and to a heading of it', () => {
  const links = PAGES.flatMap((page) =>
    [
      ...proseOf(page)
        .replace(/`[^`\n]*`/g, '')
        .matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)]+))?\)/g),
    ].map(([, file, anchor]) => ({
      page,
      target: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  expect(links).not.toEqual([]);
  const leads = ({ target, anchor }) =>
    existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor));
  expect(links.filter((link) => !leads(link))).toEqual([]);
});

test('every nmer command in a shell block has only flags that exist', () => {
  const program = createProgram();
  const uses = PAGES.flatMap((page) =>
    blocksOf(page, /^sh\b/).flatMap((code) => [...code.matchAll(/(?:^| )nmer ([a-z][^#|&;\n]*)/gm)]),
  );
  const exists = ([, line]) => {
    const words = line.trim().split(/\s+/);
    const command = words.reduce(
      (parent, word) => parent.commands.find((child) => child.name() === word) ?? parent,
      program,
    );
    const flags = ['--help', ...command.options.flatMap(({ long, short }) => [long, short])];
    return (
      (command !== program || words[0].includes('.')) &&
      words.every((word) => !/^--?[a-z]/.test(word) || flags.includes(word))
    );
  };
  expect(uses).not.toEqual([]);
  expect(uses.filter((use) => !exists(use)).map(([line]) => line)).toEqual([]);
});

const RUNNABLE = /^sh runnable$/;

test.each(PAGES.filter((page) => blocksOf(page, RUNNABLE).length > 0))(
  'the commands of %s run',
  async (page) => {
    const cwd = scratch();
    cpSync(join(root, 'examples'), join(cwd, 'examples'), { recursive: true });
    const env = { PATH: join(root, 'bin') + delimiter + process.env.PATH, REDIS_URL: '', DATABASE_URL: '' };
    const script = blocksOf(page, RUNNABLE).join('');
    const { status, stdout, stderr } = await launch('bash', ['-exo', 'pipefail', '-c', script], { cwd, env })
      .finished;
    expect(status, stdout + stderr).toBe(0);
  },
);
