/** One water trimer by one method beside PySCF, in CPU time on one thread. */
import { fileURLToPath } from 'node:url';
import { settingsOf } from '@nmer/coordinator';
import { solve } from '@nmer/engine';
import { inputOf } from '../cases.ts';
import { read, tasksOf } from '../inputs.ts';
import { waterCluster } from '../systems.ts';
import { inFolder, interleaved, saved, table, timed } from '../timing.ts';
import { pythonOf } from './compare.ts';

export interface TrimerCase {
  readonly name: string;
  readonly model: object;
  readonly keywords: object;
  /** Prints PySCF's seconds and total energy for a job file. */
  readonly script: URL;
}

export async function compareOneTrimer(
  { name, model, keywords, script }: TrimerCase,
  runs: number,
): Promise<void> {
  const input = read(inputOf(waterCluster(3), 'Energy', model, keywords));
  const [task] = await tasksOf(input);
  const job = {
    atomicNumbers: task.molecule.atomicNumbers,
    positionsBohr: [...task.molecule.positionsBohr],
    threshold: input.keywords.scf.convergence_threshold,
  };
  const python = await pythonOf('pyscf');
  const energies = [NaN, NaN];
  const ours = async (): Promise<{ seconds: number }> => {
    const before = process.cpuUsage();
    const outcome = solve(settingsOf(input, false), task, {
      threads: () => 1,
      memoryBytes: 2e9,
      onProgress: (): void => {},
    });
    const { user, system } = process.cpuUsage(before);
    if (outcome.status === 'solved') energies[0] = outcome.energies.hf + outcome.energies.ccsd;
    return { seconds: (user + system) / 1e6 };
  };
  const theirs = (): Promise<{ seconds: number }> =>
    inFolder(async (folder) => {
      const { seconds, energy } = JSON.parse(
        (await timed([python, '-B', fileURLToPath(script), await saved(folder, job)])).stdout,
      );
      energies[1] = energy;
      return { seconds };
    });
  const [own, peer] = await interleaved(runs, [ours, theirs]);
  const row = table(`A water trimer, ${name}`, 'nmer (s)', 'PySCF (s)', 'ratio', 'difference (Eh)');
  row(
    own.toFixed(2),
    peer.toFixed(1),
    (peer / own).toFixed(1),
    Math.abs(energies[0] - energies[1]).toExponential(0),
  );
}
