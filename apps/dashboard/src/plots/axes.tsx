import type { MouseEvent, ReactElement } from 'react';
import type { Scale, Tick } from './scales.ts';

/** The edges of a plot's data, in pixels. */
export interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

export function boxOf(width: number, height: number, left = 44): Box {
  return { left, right: width - 14, top: 28, bottom: height - 40 };
}

export function pointerOf({ currentTarget, clientX, clientY }: MouseEvent): { x: number; y: number } {
  const { left, top } = currentTarget.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

export function TickLabel({ label, exponent }: Omit<Tick, 'value'>): ReactElement {
  return (
    <>
      {label}
      {exponent && (
        <tspan className="exponent" dy={-5}>
          {exponent}
        </tspan>
      )}
    </>
  );
}

interface Props {
  readonly box: Box;
  readonly x: Scale;
  readonly y: Scale;
  readonly xTitle: string;
  readonly yTitle: string;
}

export function Axes({ box: { left, right, top, bottom }, x, y, xTitle, yTitle }: Props): ReactElement {
  return (
    <g className="axes">
      <path
        className="grid"
        d={y.ticks.map(({ value }) => `M${left} ${Math.round(y.at(value)) + 0.5}H${right}`).join('')}
      />
      <path
        className="baseline"
        d={`M${left} ${bottom + 0.5}H${right}${x.ticks.map(({ value }) => `M${Math.round(x.at(value)) + 0.5} ${bottom}v5`).join('')}`}
      />
      {y.ticks.map((tick) => (
        <text key={tick.value} x={left - 8} y={y.at(tick.value) + 4} textAnchor="end">
          <TickLabel {...tick} />
        </text>
      ))}
      {x.ticks.map((tick) => (
        <text key={tick.value} x={x.at(tick.value)} y={bottom + 18} textAnchor="middle">
          {tick.label}
        </text>
      ))}
      <text className="title" x={0} y={top - 16}>
        {yTitle}
      </text>
      <text className="title" x={right} y={bottom + 36} textAnchor="end">
        {xTitle}
      </text>
    </g>
  );
}
