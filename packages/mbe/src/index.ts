export { Accumulator } from './accumulator.ts';
export { uncancelledCaps } from './bonded-pairs.ts';
export { capsOf } from './caps.ts';
export { EnergyLedger, type EnergySums, totalOf } from './energies.ts';
export {
  dimerDistance,
  type Expansion,
  expand,
  fragmentsOf,
  isKept,
  orderOf,
  TooManyNmers,
} from './expansion.ts';
export { addGradient, coefficientsOf } from './gradients.ts';
export { atomsOf, moleculeOf, monomersOf } from './molecules.ts';
export { eachIndex, finish, type Steps } from './steps.ts';
export { type Fragment, orderName, type Rules, type System } from './system.ts';
export { sortByKey } from './table.ts';
