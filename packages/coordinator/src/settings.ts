import {
  type ArrayName,
  type DescriptorGrid,
  type ExportKeywords,
  type Guess,
  type Input,
  type ScfKeywords,
  type ScfSettings,
  type Settings,
  toBohr,
} from '@nmer/schema';

type WrittenGrid = NonNullable<ExportKeywords['descriptor_grid']>;

const GRID_ARRAYS = ['descriptor_grid', 'descriptor_grid_weights'] as const;

/** What each export needs of every n-mer. */
const ARRAYS_BY_EXPORT: Partial<Record<keyof ExportKeywords, readonly ArrayName[]>> = {
  export_density: ['density'],
  export_expanded_density: ['density'],
  export_relaxed_mp2_density_correction: ['relaxed_mp2_density_correction'],
  export_fock: ['fock'],
  export_overlap: ['overlap'],
  export_h_core: ['core_hamiltonian'],
  export_molecular_orbital_coeffs: ['initial_coefficients', 'final_coefficients', 'mo_energies'],
  export_external_charge_gradient: ['external_charge_gradient'],
  export_mulliken_charges: ['mulliken_charges'],
  export_chelpg_charges: ['chelpg_charges'],
  export_bond_orders: ['bond_orders'],
  export_density_descriptors: ['density_descriptors', ...GRID_ARRAYS],
  export_esp_descriptors: ['esp_descriptors', ...GRID_ARRAYS],
  export_expanded_esp_descriptors: ['esp_descriptors', ...GRID_ARRAYS],
};

function isCorrelated(method: Settings['method']): boolean {
  return method.endsWith('MP2') || method.endsWith('CCSD');
}

/** What all tasks of an input share. Keywords that cannot change an outcome stay out, as it is hashed. */
export function settingsOf(
  { model, keywords, external_charges }: Input,
  analyticGradient: boolean,
): Settings {
  const exported = Object.entries(ARRAYS_BY_EXPORT).flatMap(([flag, names]) =>
    keywords.export[flag as keyof ExportKeywords] ? names : [],
  );
  const arrays = [...new Set<ArrayName>(analyticGradient ? ['gradient', ...exported] : exported)];
  const grid = arrays.includes('descriptor_grid') ? keywords.export.descriptor_grid : undefined;
  return {
    method: model.method,
    basis: model.basis,
    cartesian: model.force_cartesian_basis_sets,
    ...(keywords.scf.use_ri && { scfFittingBasis: model.jk_basis ?? model.aux_basis }),
    ...(isCorrelated(model.method) && { correlationFittingBasis: model.aux_basis }),
    scf: scfSettingsOf(keywords.scf),
    guess: guessOf(keywords),
    ...(external_charges?.charges.length && {
      externalCharges: {
        positionsBohr: toBohr(external_charges.positions),
        charges: new Float64Array(external_charges.charges),
      },
    }),
    arrays,
    ...(grid && { descriptorGrid: descriptorGridOf(grid) }),
    skip: keywords.debug.skip_calcs,
  };
}

export function scfSettingsOf(scf: ScfKeywords): ScfSettings {
  return {
    maxIterations: scf.max_iters,
    diisLength: scf.max_diis_history_length,
    metric: scf.convergence_metric,
    threshold: scf.convergence_threshold,
    screeningThreshold: scf.density_threshold,
    gradientScreeningThreshold: scf.gradient_screening_threshold,
    projectionFallback: scf.density_basis_set_projection_fallback_enabled,
    allowUnconverged: scf.allow_crap_scf,
  };
}

/** The inverse of `scfSettingsOf`. */
export function scfKeywordsOf(scf: ScfSettings): Omit<ScfKeywords, 'use_ri'> {
  return {
    max_iters: scf.maxIterations,
    max_diis_history_length: scf.diisLength,
    convergence_metric: scf.metric,
    convergence_threshold: scf.threshold,
    density_threshold: scf.screeningThreshold,
    gradient_screening_threshold: scf.gradientScreeningThreshold,
    density_basis_set_projection_fallback_enabled: scf.projectionFallback,
    allow_crap_scf: scf.allowUnconverged,
  };
}

function guessOf({ guess, scf }: Input['keywords']): Guess {
  if (guess.bsp && guess.bsp_basis !== undefined) {
    return { kind: 'projection', basis: guess.bsp_basis, scf: scfSettingsOf(guess.bsp_scf_keywords ?? scf) };
  }
  return { kind: guess.hcore ? 'core' : 'atoms' };
}

function descriptorGridOf({ regular, custom, standard, params }: WrittenGrid): DescriptorGrid {
  if (standard) return { kind: 'standard', name: standard };
  if (params) {
    const order = params.order === 'One' ? 1 : 2;
    return { kind: 'shells', pointsPerShell: params.points_per_shell, order, scale: params.scale };
  }
  return { kind: 'points', positionsBohr: toBohr(regular ? boxPoints(regular) : (custom ?? [])) };
}

/** Both ends count, an end that rounding alone misses too; z runs fastest. */
function boxPoints({ min, max, spacing }: NonNullable<WrittenGrid['regular']>): number[] {
  const [xs, ys, zs] = min.map((lowest, axis) => {
    const length = Math.floor((max[axis] - lowest) / spacing[axis] + 1e-9) + 1;
    return Array.from({ length }, (_, step) => lowest + step * spacing[axis]);
  });
  return xs.flatMap((x) => ys.flatMap((y) => zs.flatMap((z) => [x, y, z])));
}
