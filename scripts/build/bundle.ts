import { type BuildResult, build } from 'esbuild';
import { EXTERNAL } from './contents.ts';

/** Bundled CommonJS packages call `require` for Node's own modules. */
const REQUIRE =
  "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);";

/** Bundles in memory. Chunks are named by their content, so a running process keeps finding its own. */
export function bundle(
  entryPoints: Readonly<Record<string, string>>,
  outdir: string,
): Promise<BuildResult<{ write: false; metafile: true }>> {
  return build({
    entryPoints,
    outdir,
    external: [...EXTERNAL],
    bundle: true,
    splitting: true,
    // A package's UMD build may require its own files in ways that no bundler can follow.
    mainFields: ['module', 'main'],
    platform: 'node',
    target: 'node20',
    format: 'esm',
    outExtension: { '.js': '.mjs' },
    chunkNames: '[name]-[hash]',
    banner: { js: REQUIRE },
    sourcemap: 'linked',
    sourcesContent: false,
    metafile: true,
    write: false,
    logLevel: 'warning',
  });
}
