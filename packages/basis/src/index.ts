export { basisCatalogue, HIGHEST_ANGULAR_MOMENTUM } from './catalogue.ts';
export { functionLabels } from './labels.ts';
export { basisNames, canonicalBasisName } from './names.ts';
export { type BasisShell, basisShells, functionCount } from './shells.ts';
