import { compareOneTrimer } from '../peers/trimer.ts';

/** RI-CCSD on RI-HF beside PySCF, both converged to the same norm of the amplitudes' step. */
export function compareCcsd(runs: number): Promise<void> {
  const model = { method: 'RestrictedRICCSD', basis: 'cc-pVDZ', aux_basis: 'cc-pVDZ-RIFIT' };
  const script = new URL('run_pyscf.py', import.meta.url);
  return compareOneTrimer(
    { name: 'RI-CCSD/cc-pVDZ', model, keywords: { scf: { use_ri: true } }, script },
    runs,
  );
}
