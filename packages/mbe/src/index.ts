export { Accumulator, type Sums } from './accumulator.ts';
export { uncancelledCaps } from './bonded-pairs.ts';
export { type Candidates, candidatesOf } from './candidates.ts';
export { capsOf } from './caps.ts';
export { EnergyLedger, type EnergySums, totalOf } from './energies.ts';
export {
  dimerDistance,
  type Expansion,
  expand,
  fragmentsOf,
  isKept,
  movedExpansion,
  nmerDistance,
  orderOf,
  TooManyNmers,
} from './expansion.ts';
export { addGradient, coefficientsOf } from './gradients.ts';
export { atomsOf, moleculeOf, monomersOf } from './molecules.ts';
export { nearestOffset } from './sites.ts';
export { weightOf } from './smoothing.ts';
export { eachIndex, finish, type Steps } from './steps.ts';
export { type Fragment, orderName, type Rules, type System } from './system.ts';
export { sortByKey } from './table.ts';
export { type ExpansionTotals, UnfoldingExpansion } from './unfolding.ts';
