/** An excess of ⟨S²⟩ over S(S + 1) beyond which a determinant is no longer near a pure spin state. */
export const TOLERATED_CONTAMINATION = 0.1;

/** S(S + 1). */
export function pureSpinSquared(unpairedElectrons: number): number {
  return (unpairedElectrons * (unpairedElectrons + 2)) / 4;
}

export function isContaminated(spinSquared: number | undefined, unpairedElectrons: number): boolean {
  return (spinSquared ?? 0) > pureSpinSquared(unpairedElectrons) + TOLERATED_CONTAMINATION;
}
