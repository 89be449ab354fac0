import { expect, test } from 'vitest';
import { duration, energy, significant, UNITS } from './quantities.ts';

test('a hartree is 2625.4996 kJ/mol and 627.5095 kcal/mol', () => {
  expect(UNITS.map((unit) => energy(-1, unit))).toEqual(['−1.00000000', '−2625.4996', '−627.5095']);
});

test('a duration has its two largest units', () => {
  expect([0.2, 59.6, 185, 7200, 90_000].map(duration)).toEqual([
    'under 1 s',
    '1 min',
    '3 min 5 s',
    '2 h',
    '1 d 1 h',
  ]);
});

test('three significant digits need an exponent only when they are small', () => {
  expect([0, -0.001234, 1.5e-7, 999.7, 12_345].map(significant)).toEqual([
    '0.00',
    '−0.00123',
    '1.50e−7',
    '1000',
    '12345',
  ]);
});
