/** One water trimer in B3LYP beside PySCF, on the same grid, in CPU time on one thread. */
import { fileURLToPath } from 'node:url';
import { settingsOf } from '@nmer/coordinator';
import { solve } from '@nmer/engine';
import { inputOf } from '../cases.ts';
import { read, tasksOf } from '../inputs.ts';
import { pythonOf } from '../peers/compare.ts';
import { waterCluster } from '../systems.ts';
import { inFolder, interleaved, saved, table, timed } from '../timing.ts';

const MODEL = { method: 'RestrictedKSDFT', basis: 'cc-pVDZ', standard_orientation: 'None' };
const SCRIPT = fileURLToPath(new URL('run_pyscf.py', import.meta.url));

export async function compareTrimer(runs: number): Promise<void> {
  const input = read(inputOf(waterCluster(3), 'Energy', MODEL, { ks_dft: { functional: 'B3LYP' } }));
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
    if (outcome.status === 'solved') energies[0] = outcome.energies.hf;
    return { seconds: (user + system) / 1e6 };
  };
  const theirs = (): Promise<{ seconds: number }> =>
    inFolder(async (folder) => {
      const { seconds, energy } = JSON.parse(
        (await timed([python, '-B', SCRIPT, await saved(folder, job)])).stdout,
      );
      energies[1] = energy;
      return { seconds };
    });
  const [own, peer] = await interleaved(runs, [ours, theirs]);
  const row = table('A water trimer, B3LYP/cc-pVDZ', 'nmer (s)', 'PySCF (s)', 'ratio', 'difference (Eh)');
  row(
    own.toFixed(2),
    peer.toFixed(1),
    (peer / own).toFixed(1),
    Math.abs(energies[0] - energies[1]).toExponential(0),
  );
}
