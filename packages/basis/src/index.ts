export { basisCatalogue } from './catalogue.ts';
export { functionLabels } from './labels.ts';
export { type BasisShell, basisShells, functionCount } from './shells.ts';
