import type { GridRecipe } from '../grid-recipe.ts';
import type {
  ArrayName,
  BasicGuess,
  DescriptorGrid,
  Functional,
  FunctionalTerm,
  Guess,
  KohnShamSettings,
  Method,
  ScfSettings,
  Settings,
} from '../task.ts';
import {
  checked,
  choice,
  double,
  doubles,
  flag,
  type Layout,
  list,
  natural,
  optional,
  record,
  text,
  variants,
} from './layouts.ts';
import { pointCharges, positions } from './task-layout.ts';

export const arrayName = choice<ArrayName>({
  gradient: 0,
  external_charge_gradient: 1,
  density: 2,
  relaxed_mp2_density_correction: 3,
  fock: 4,
  overlap: 5,
  core_hamiltonian: 6,
  initial_coefficients: 7,
  final_coefficients: 8,
  mo_energies: 9,
  mulliken_charges: 10,
  chelpg_charges: 11,
  bond_orders: 12,
  descriptor_grid: 13,
  descriptor_grid_weights: 14,
  density_descriptors: 15,
  esp_descriptors: 16,
  occupied_orbitals: 17,
  'alpha/density': 18,
  'alpha/fock': 19,
  'alpha/initial_coefficients': 20,
  'alpha/final_coefficients': 21,
  'alpha/mo_energies': 22,
  'beta/density': 23,
  'beta/fock': 24,
  'beta/initial_coefficients': 25,
  'beta/final_coefficients': 26,
  'beta/mo_energies': 27,
});

const method = choice<Method>({
  RestrictedHF: 0,
  UnrestrictedHF: 1,
  RestrictedKSDFT: 2,
  RestrictedRIMP2: 3,
  UnrestrictedRIMP2: 4,
  RestrictedRICCSD: 5,
});

const threshold = checked(double, 'a threshold of zero or more', (value) => value >= 0);

const scf = record<ScfSettings>({
  maxIterations: natural,
  diisLength: natural,
  metric: choice<ScfSettings['metric']>({ DIIS: 0, Energy: 1, Density: 2 }),
  threshold,
  screeningThreshold: threshold,
  gradientScreeningThreshold: threshold,
  projectionFallback: flag,
  allowUnconverged: flag,
});

const basicGuesses = { atoms: {}, core: {}, projection: { basis: text, scf } };

const guess = variants<Guess, 'kind'>('kind', {
  ...basicGuesses,
  subfragments: {
    targetSize: natural,
    start: variants<BasicGuess, 'kind'>('kind', basicGuesses),
    scf,
    projectsOnly: flag,
  },
  density: {
    triangles: checked(list(doubles), 'one density or two', ({ length }) => length === 1 || length === 2),
  },
});

const shellOrder = checked(natural, 'order 1 or 2', (order) => order === 1 || order === 2) as Layout<1 | 2>;

const descriptorGrid = variants<DescriptorGrid, 'kind'>('kind', {
  points: { positionsBohr: positions },
  standard: { name: text },
  shells: { pointsPerShell: natural, order: shellOrder, scale: double },
});

const share = checked(double, 'a finite share', Number.isFinite);

const kohnSham = record<KohnShamSettings>({
  functional: record<Functional>({
    terms: list(record<FunctionalTerm>({ name: text, weight: share })),
    exactExchange: share,
    mp2: share,
  }),
  dispersion: optional(text),
  grid: record<GridRecipe>({
    radialSize: natural,
    lightRadialSize: natural,
    angularSize: natural,
    radialRule: choice<GridRecipe['radialRule']>({
      MuraKnowles: 0,
      MurrayHandyLaming: 1,
      TreutlerAldrichs: 2,
    }),
    pruning: choice<GridRecipe['pruning']>({ ROBUST: 0, UNPRUNED: 1, TREUTLER: 2 }),
  }),
  axes: optional(checked(positions, 'three axes', (axes) => axes.length === 9)),
  lightestWeight: threshold,
  screeningThreshold: threshold,
});

export const settings = record<Settings>({
  method,
  basis: text,
  cartesian: flag,
  scfFittingBasis: optional(text),
  correlationFittingBasis: optional(text),
  scf,
  guess,
  externalCharges: optional(pointCharges),
  arrays: list(arrayName),
  descriptorGrid: optional(descriptorGrid),
  skip: flag,
  spinMixingDegrees: optional(double),
  kohnSham: optional(kohnSham),
  frozenCore: optional(flag),
  backend: optional(choice<'cpu' | 'gpu'>({ cpu: 0, gpu: 1 })),
});
