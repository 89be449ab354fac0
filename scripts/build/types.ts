/**
 * The library's declarations. The package has no dependencies, so every declaration that they reach is
 * copied, zod's too, and imports by name become imports by path.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { publish } from './publish.ts';

const ENTRY = 'apps/cli/src/library.ts';
/** Comments come first, so that the imports in their examples are passed over. */
const COMMENT_OR_IMPORT = /\/\*[\s\S]*?\*\/|(\bfrom |\bimport\(|^import )["']([^"']+)["']/gm;

export function publishTypes(target: string): void {
  const emitted = mkdtempSync(join(tmpdir(), 'nmer-types-'));
  try {
    const flags = ['--project', 'scripts/build/tsconfig.types.json', '--outDir', emitted];
    execFileSync('node_modules/.bin/tsc', flags, { stdio: ['ignore', process.stderr, 'inherit'] });
    const modules = new Set([resolve(ENTRY)]);
    for (const module of modules) {
      const source = declarationOf(isForeign(module) ? module : join(emitted, relative('.', module)));
      const text = readFileSync(source, 'utf8').replace(COMMENT_OR_IMPORT, (comment, lead, specifier) => {
        if (!lead) return comment;
        const imported = locate(specifier, module);
        modules.add(imported);
        return `${lead}'./${relative(dirname(placeOf(module)), placeOf(imported))}'`;
      });
      publish(join(target, declarationOf(placeOf(module))), Buffer.from(text));
    }
  } finally {
    rmSync(emitted, { recursive: true, force: true });
  }
}

function locate(specifier: string, importer: string): string {
  if (specifier.startsWith('node:')) throw new Error(`The library's types need Node's, through ${importer}.`);
  return specifier.startsWith('.')
    ? resolve(dirname(importer), specifier)
    : createRequire(importer).resolve(specifier);
}

function isForeign(module: string): boolean {
  return relative('.', module).includes('node_modules/');
}

/** npm packs no folder named node_modules. */
function placeOf(module: string): string {
  return relative('.', module)
    .replace(/^.*node_modules\//, 'vendor/')
    .replace(/\.ts$/, '.js');
}

function declarationOf(module: string): string {
  return module.replace(/\.(c?)[jt]s$/, '.d.$1ts');
}
