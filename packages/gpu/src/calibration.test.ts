import { CPU } from '@nmer/engine';
import { afterEach, expect, test, vi } from 'vitest';
import { beatsCpu } from './calibration.ts';

afterEach(() => vi.restoreAllMocks());

test('a back end wins at the sizes where it takes less time than the CPU', () => {
  let clock = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => clock);
  const taking = (latency, rate) => (target, left) => {
    clock += latency + (target.rows * target.columns * left.columns) / rate;
  };
  vi.spyOn(CPU, 'multiplyInto').mockImplementation(taking(0, 1e7));
  const device = { ...CPU, multiplyInto: taking(1, 1e9) };
  expect([23, 256].map((functions) => beatsCpu(device, functions))).toEqual([false, true]);
});
