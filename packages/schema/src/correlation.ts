/** What planning and the engine must agree on about the correlated methods. */

/** The last element with each count of core orbitals, as in PySCF: the metals keep their outer core. */
const CORES = [
  [4, 0],
  [12, 1],
  [30, 5],
  [38, 9],
  [48, 14],
  [Infinity, 18],
];

/** The doubly occupied orbitals of an atom that `frozen_core` leaves uncorrelated. */
export function coreOrbitalsOf(atomicNumber: number): number {
  return (CORES.find(([last]) => atomicNumber <= last) as number[])[1];
}

export const CCSD_DIIS_LENGTH = 8;

/** The numbers that CCSD holds at its peak beside the SCF's, for these counts of correlated orbitals. */
export function ccsdDoubles(occupied: number, virtual: number, fitting: number): number {
  const packed = ((occupied * (occupied + 1)) / 2) * virtual ** 2;
  const fourIndex = 6 * (occupied * virtual) ** 2 + (2 * CCSD_DIIS_LENGTH + 6) * packed + 2 * occupied ** 4;
  const threeIndex =
    ((occupied + virtual) ** 2 + virtual ** 2 + 8 * occupied * (occupied + virtual)) * fitting;
  return fourIndex + threeIndex + 250 * virtual ** 2;
}
