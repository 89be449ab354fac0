/** How the grid's error adds up in an expansion, against a grid of about five times the points. */
import { inputOf } from '../cases.ts';
import { waterCluster } from '../systems.ts';
import { runNmer, table } from '../timing.ts';

const REFERENCE = { radial_size: 120, angular_size: 2030 };
const CHOICES = [
  ['ULTRAFINE', 'FullSystem'],
  ['ULTRAFINE', 'PerFragment'],
  ['FINE', 'FullSystem'],
  ['TREUTLER_GM3', 'FullSystem'],
];

/** The dimers' ΔE, and the trimers'. */
async function increments(grid: object, standard_orientation: string): Promise<number[][]> {
  const model = { method: 'RestrictedKSDFT', basis: 'cc-pVDZ', standard_orientation };
  const keywords = { scf: {}, frag: { level: 'Trimer' }, ks_dft: { functional: 'B3LYP', grid } };
  const { output } = await runNmer(inputOf(waterCluster(6), 'Energy', model, keywords));
  return (output.qmmbe?.nmers ?? [])
    .slice(1)
    .map((order) => order.map((nmer) => nmer.delta_hf_energy ?? NaN));
}

export async function showGridNoise(): Promise<void> {
  const headings = ['dimers', 'trimers'].flatMap((order) => [`${order}, rms`, `${order}, sum`]);
  const row = table('Grid error of ΔE in µEh: 6 waters, B3LYP/cc-pVDZ', 'grid', 'axes', ...headings);
  const reference = await increments(REFERENCE, 'FullSystem');
  for (const [default_grid, orientation] of CHOICES) {
    const cells = (await increments({ default_grid }, orientation)).flatMap((energies, order) => {
      const errors = energies.map((energy, nmer) => 1e6 * (energy - reference[order][nmer]));
      return [Math.hypot(...errors) / Math.sqrt(errors.length), errors.reduce((sum, error) => sum + error)];
    });
    row(default_grid, orientation, ...cells.map((cell) => cell.toFixed(2)));
  }
}
