import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { expect, test } from 'vitest';
import { HARTREE } from '../quantities.ts';
import { DecayPlot } from './decay-plot.tsx';
import { LinePlot } from './line-plot.tsx';
import { OrderTable } from './order-table.tsx';
import { PairPlot } from './pair-plot.tsx';
import { linearScale, logScale } from './scales.ts';
import { SHADES, scaleEnd, shadeOf } from './shades.ts';

const render = (plot, props) =>
  renderToStaticMarkup(createElement(plot, { unit: HARTREE, width: 400, height: 300, ...props }));

test('a logarithmic scale gives each decade the same height, and lays zero on its floor', () => {
  const { at } = logScale([2e-4, 0.05], [300, 0]);
  expect([0, 1e-4, 1e-3, 1e-2, 1e-1].map(at)).toEqual([300, 300, 200, 100, 0]);
});

test('a count is never marked in fractions', () => {
  expect(linearScale([0, 1], [300, 0], { whole: true }).ticks.map(({ label }) => label)).toEqual(['0', '1']);
});

test('a cut bond does not set the scale of colours, and shades keep their sign', () => {
  const end = scaleEnd([1.1, -0.009, null], HARTREE);
  expect(end).toBe(0.01);
  expect([1.1, -0.009, 1e-6, 0].map((energy) => shadeOf(energy, end, HARTREE))).toEqual([
    SHADES,
    -SHADES,
    0,
    0,
  ]);
});

test('plots render without a browser, even of one point or of zeros', () => {
  const point = { distance: 3, deltaEnergy: 0, fragments: [0, 1], count: 1 };
  const pages = [
    render(DecayPlot, {
      orders: [{ order: 2, points: [point], tail: [[3, 0]] }],
      cutoffs: [{ order: 2, angstrom: 4 }],
    }),
    render(PairPlot, {
      map: { row: 0, column: 0, span: 2, stride: 1, side: 2, cells: [null, 0, 0, null] },
      labels: ['<b>', 'B'],
    }),
    render(LinePlot, { series: [{ name: 'One', points: [[0, 0]] }], xTitle: 'x', yTitle: 'y', kind: 'log' }),
    render(OrderTable, { orders: [1, 2].map((order) => ({ order, done: 1, total: 1, energy: 0 })) }),
  ];
  expect(pages[0]).toContain('cutoff 4 Å');
  expect(pages[1]).toContain('&lt;b&gt;');
  expect(pages.join()).not.toMatch(/NaN|Infinity|undefined/);
});
