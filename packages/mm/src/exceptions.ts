import { addSlopes, distance } from './coordinates.ts';
import { COULOMB, type Model } from './model.ts';
import { smoothCoulomb } from './screening.ts';

export interface PairEnergies {
  coulomb: number;
  lennardJones: number;
}

const slopes = new Float64Array(6);

/** For each atom, those that the sums over pairs must skip. */
export function excludedPartners({ particles, exceptions }: Model): Int32Array[] {
  const partners = particles.map((): number[] => []);
  for (const { atoms } of exceptions) {
    partners[atoms[0]].push(atoms[1]);
    partners[atoms[1]].push(atoms[0]);
  }
  return partners.map((atoms) => Int32Array.from(atoms));
}

/** The exceptions' own energies, less the q q′ erf(α r)/r that the mesh counts for them; α is 0 without one. */
export function exceptionEnergies(
  { particles, exceptions }: Model,
  alpha: number,
  positions: Float64Array,
  gradient: Float64Array,
): PairEnergies {
  let coulomb = 0;
  let lennardJones = 0;
  for (const { atoms, chargeProduct, sigma, epsilon } of exceptions) {
    const r = distance(positions, atoms, slopes);
    const ratio = (sigma * sigma) / (r * r);
    const sixth = ratio * ratio * ratio;
    const direct = (COULOMB * chargeProduct) / r;
    coulomb += direct;
    lennardJones += 4 * epsilon * sixth * (sixth - 1);
    let derivative = (-direct - 24 * epsilon * sixth * (2 * sixth - 1)) / r;
    if (alpha > 0) {
      const product = COULOMB * particles[atoms[0]].charge * particles[atoms[1]].charge;
      const smooth = smoothCoulomb(alpha, r * r);
      coulomb -= product * smooth[0];
      derivative -= 2 * r * product * smooth[1];
    }
    addSlopes(gradient, atoms, slopes, derivative);
  }
  return { coulomb, lennardJones };
}
