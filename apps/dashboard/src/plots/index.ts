/** Plots are functions of their data alone, and render on a server too. Their styles are `styles/plots.css`. */
export { HARTREE, UNITS, type Unit } from '../quantities.ts';
export { DecayPlot } from './decay-plot.tsx';
export { LinePlot } from './line-plot.tsx';
export { OrderTable } from './order-table.tsx';
export { PairPlot } from './pair-plot.tsx';
export { PartnerTable } from './partner-table.tsx';
