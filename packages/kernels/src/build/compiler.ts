import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const CURE =
  'Install one (`apt install build-essential`, `dnf install gcc`, `xcode-select --install`), or name one in CC.';

/** Runs the C compiler that `CC` names, and gives what it printed. */
export async function runCompiler(
  args: readonly string[],
  options: { cwd?: string; signal?: AbortSignal } = {},
): Promise<string> {
  const [command, ...own] = (process.env.CC?.trim() || 'cc').split(/\s+/);
  try {
    return (await promisify(execFile)(command, [...own, ...args], options)).stdout;
  } catch (error) {
    options.signal?.throwIfAborted();
    const { code, signal, stderr } = error as { code?: string | number; signal?: string; stderr?: string };
    if (code === 'ENOENT' || code === 'EACCES') {
      throw new Error(`The kernels need a C compiler, and \`${command}\` does not run. ${CURE}`);
    }
    const cure = 'Check NMER_CFLAGS and the free memory and disk, or name a newer gcc or clang in CC.';
    throw new Error(`\`${command}\` failed (${signal ?? code}). ${cure}\n${stderr ?? ''}`.trim());
  }
}
