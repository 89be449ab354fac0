import type { DistanceMethod, DistanceMetric, Input, ScfKeywords, Topology } from './input.ts';
import type { Method, Rung } from './task.ts';

/** The version of EXESS's formats that nmer reads and writes. */
export const SCHEMA_VERSION = '0.2.0';

/** Row-major. A lower triangle is packed row by row. */
export interface Tensor64 {
  kind: 'Dense' | 'SquareSymmetric' | 'LowerTriangular';
  shape: number[];
  data: number[];
}

/** Energies are in Eh and gradients in Eh/bohr. An absent field is omitted, never null. */
export interface NmerOutput {
  schema_version: string;
  fragments: number[];
  hf_energy?: number;
  mp2_ss_correction?: number;
  mp2_os_correction?: number;
  ccsd_correction?: number;
  delta_hf_energy?: number;
  delta_mp2_ss_correction?: number;
  delta_mp2_os_correction?: number;
  delta_ccsd_correction?: number;
  /** The factor on the increments in the total, if `cutoff_smoothing` makes it less than 1. */
  smoothing_weight?: number;
  /** In Å; dimers only. */
  fragment_distance?: number;
  s_squared_eigenvalue?: number;
  hf_gradients?: number[];
  mp2_gradients?: number[];
  density?: Tensor64;
  fock?: Tensor64;
  overlap?: Tensor64;
  h_core?: Tensor64;
  coeffs_initial?: Tensor64;
  coeffs_final?: Tensor64;
  molecular_orbital_energies?: number[];
  mulliken_charges?: number[];
  chelpg_charges?: number[];
  bond_orders?: number[][];
  /** Indices within the n-mer. */
  h_caps?: number[];
  num_iters?: number;
  num_basis_fns?: number;
  /** The rung of the convergence ladder that solved it, unless that was the first. */
  scf_rung?: Rung;
  /** Present only for an n-mer that `allow_crap_scf` let through. */
  scf_converged?: false;
  /** The settings that solved it, if they were a retry's and not the input's. */
  retry_scf?: Omit<ScfKeywords, 'use_ri'>;
}

export interface OrderSummary {
  order: number;
  /** The n-mers that are summed. */
  count: number;
  /** Those, and the subsets that higher orders need. */
  computed: number;
  /** What this order adds to the total; absent when nothing was computed. */
  contribution?: number;
}

export interface Qmmbe {
  schema_version: string;
  method: Method;
  distance_metric?: DistanceMetric;
  distance_method?: DistanceMethod;
  reference_fragment?: number;
  /** Monomers, then dimers, and so on. */
  nmers: NmerOutput[][];
  expanded_hf_energy?: number;
  expanded_mp2_ss_correction?: number;
  expanded_mp2_os_correction?: number;
  expanded_ccsd_correction?: number;
  classical_water_energy?: number;
  expanded_density?: Tensor64;
  expanded_hf_gradients?: number[];
  /** The whole gradient, HF and MP2. */
  expanded_mp2_gradients?: number[];
  num_iters: number;
  total_energy?: number;
  /** Σ ΔE/n over the n-mers of a reference fragment. */
  lattice_energy?: number;
  by_order: OrderSummary[];
}

export interface Frame {
  parent?: number;
  step: number;
  simulation_time: number;
  time_delta: number;
  kinetic_energy: number;
  potential_energy?: number;
  estimated_temperature: number;
  positions?: number[];
  velocities?: number[];
  forces?: number[];
  changeset?: { sub?: number[]; add?: Topology };
}

export interface Provenance {
  version: string;
  backend: string;
  /** Self-contained, with defaults filled in. */
  input: Input;
}

/** One topology's result. */
export interface Output {
  schema_version: string;
  /** In seconds. */
  calculation_time: number;
  qmmbe?: Qmmbe;
  trajectory?: { frames: Frame[] };
  trajectory_qmmbes?: Qmmbe[];
  hessian?: { matrix: Tensor64; frequencies: number[]; modes: number[][] };
  provenance: Provenance;
  warnings: string[];
}
