import { nice, range, tickStep, ticks } from 'd3-array';
import { fixed } from '../quantities.ts';

export interface Tick {
  readonly value: number;
  readonly label: string;
  readonly exponent?: string;
}

export interface Scale {
  /** The pixel of a value. */
  at(value: number): number;
  readonly ticks: readonly Tick[];
}

type Interval = readonly [from: number, to: number];

const PIXELS_PER_TICK = { across: 72, up: 44 };

/** Pixels that fall are those of a vertical axis. */
function tickCount([from, to]: Interval): number {
  return Math.max(2, Math.abs(to - from) / (to > from ? PIXELS_PER_TICK.across : PIXELS_PER_TICK.up));
}

function mapping([low, high]: Interval, [from, to]: Interval): Scale['at'] {
  return (value) => Math.round(10 * (from + ((value - low) / (high - low)) * (to - from))) / 10;
}

export interface LinearOptions {
  /** Keep the ends as they are given, and do not widen them to round numbers. */
  readonly exact?: boolean;
  /** Mark whole numbers only. */
  readonly whole?: boolean;
}

export function linearScale(
  [low, high]: Interval,
  pixels: Interval,
  { exact, whole }: LinearOptions = {},
): Scale {
  const top = high > low ? high : low + 1;
  const count = Math.min(tickCount(pixels), whole ? Math.ceil(top - low) : Infinity);
  const ends = exact ? ([low, top] as const) : nice(low, top, count);
  const decimals = Math.max(0, -Math.floor(Math.log10(tickStep(...ends, count)) + 1e-9));
  return {
    at: mapping(ends, pixels),
    ticks: ticks(...ends, count).map((value) => ({ value, label: fixed(value, decimals) })),
  };
}

/** Over whole decades, and at most `decades` of them. What is smaller lies on the floor. */
export function logScale([low, high]: Interval, pixels: Interval, decades = 10): Scale {
  const top = high > 0 ? Math.ceil(Math.log10(high)) : 0;
  const floor = Math.min(top - 1, Math.max(top - decades, Math.floor(Math.log10(low))));
  const at = mapping([floor, top], pixels);
  const stride = Math.ceil((top - floor) / (2 * tickCount(pixels)));
  return {
    at: (value) => at(Math.max(floor, Math.log10(value))),
    ticks: range(top, floor - 1, -stride).map((power) => ({
      value: 10 ** power,
      label: '10',
      exponent: fixed(power, 0),
    })),
  };
}
