import type { DoctorFlags } from '../commands/doctor.ts';
import { EXIT, messageOf } from '../exit.ts';
import { interruptionSignal } from '../interruption.ts';
import { print } from '../terminal/print.ts';
import { VERSION } from '../version.ts';
import { type Check, checksOf, type Finding } from './checks.ts';

/** Prints each check as it ends, and returns the exit status. */
export async function examine(flags: DoctorFlags): Promise<number> {
  const signal = interruptionSignal();
  print([`nmer ${VERSION} on Node ${process.versions.node}, ${process.platform} ${process.arch}`, '']);
  const failed = new Set<string>();
  for (const check of checksOf(flags, signal)) {
    const { verdict, text } = await findingOf(check, failed);
    if (signal.aborted) return EXIT.interrupted;
    if (verdict === 'FAIL') failed.add(check.name);
    const [first, ...rest] = text.split('\n');
    print([
      `${verdict.padEnd(6)}${check.name.padEnd(10)}${first}`,
      ...rest.map((line) => `${' '.repeat(16)}${line}`),
    ]);
  }
  return failed.size > 0 ? EXIT.failed : EXIT.done;
}

async function findingOf({ after, run }: Check, failed: ReadonlySet<string>): Promise<Finding> {
  if (after && failed.has(after)) return { verdict: 'note', text: `not checked, for want of the ${after}` };
  try {
    return await run();
  } catch (error) {
    return { verdict: 'FAIL', text: messageOf(error) };
  }
}
