import { range } from 'd3-array';
import type { ReactElement } from 'react';
import { fixed, type Unit } from '../quantities.ts';
import { TickLabel } from './axes.tsx';
import { SHADES, SHADES_PER_DECADE, strengthOf } from './shades.ts';

const SWATCH = 14;
const MARGIN = 16;

export function shadeClass(shade: number): string {
  return shade < 0 ? 'attractive' : 'repulsive';
}

export function ShadeLegend({ end, unit }: { end: number; unit: Unit }): ReactElement {
  const width = SWATCH * (2 * SHADES + 1);
  const edgeOf = (shade: number): number => MARGIN + SWATCH * (shade + SHADES + Number(shade > 0));
  return (
    <svg
      className="shades"
      role="img"
      aria-label={`Colours of ΔE, up to ±${end} ${unit.name}`}
      width={width + 2 * MARGIN}
      height={46}
    >
      <text x={MARGIN} y={11}>
        attractive
      </text>
      <text x={MARGIN + width / 2} y={11} textAnchor="middle">
        ΔE / {unit.name}
      </text>
      <text x={MARGIN + width} y={11} textAnchor="end">
        repulsive
      </text>
      <rect className="computed" x={MARGIN} y={17} width={width} height={8} />
      {range(-SHADES, SHADES + 1).map((shade) => (
        <rect
          key={shade}
          className={shadeClass(shade)}
          opacity={strengthOf(shade)}
          x={MARGIN + SWATCH * (shade + SHADES)}
          y={17}
          width={SWATCH}
          height={8}
        />
      ))}
      {[-SHADES, -SHADES_PER_DECADE, SHADES_PER_DECADE, SHADES].map((shade) => (
        <text key={shade} x={edgeOf(shade)} y={42} textAnchor="middle">
          <TickLabel
            label={shade < 0 ? '−10' : '10'}
            exponent={fixed(Math.log10(end) - (SHADES - Math.abs(shade)) / SHADES_PER_DECADE, 0)}
          />
        </text>
      ))}
    </svg>
  );
}
