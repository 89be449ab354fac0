import { rmSync, truncateSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { dimers, numbers, written } from '../testing/files.ts';
import { hdf5ToCube, hdf5ToJson } from './index.ts';

const json = (path, selection?) => JSON.parse([...hdf5ToJson(path, selection)].join(''));
const cube = (path, selection?) => [...hdf5ToCube(path, selection)].join('');

const BOHR = 0.529177210903;
const BOX = {
  counts: Int32Array.of(1, 2, 7),
  min: Float64Array.of(-BOHR, 0, 0),
  spacing: Float64Array.of(BOHR, 2 * BOHR, BOHR / 2),
};

function onGrid(attributes, ...names) {
  const values = [1e-120, -12.5, 3e-7, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 123456.7];
  const descriptor = numbers([14, 2], ...values.map((value) => [value, 1]));
  const grid = numbers([14, 3], ...values.map((_, at) => [at, at + 100, at + 200]));
  const datasets = {
    descriptor_grid: { ...grid, attributes },
    ...Object.fromEntries(names.map((name) => [name, descriptor])),
  };
  const atoms = { atomic_numbers: Int32Array.of(2), geometry: Float64Array.of(0, 0, -3 * BOHR) };
  return { values, file: written([{ path: 'topology_0', datasets, attributes: atoms }])[0] };
}

describe('JSON', () => {
  it('nests datasets by shape, and lists topologies by number', () => {
    const group = (index) => ({
      path: `topology_${index}`,
      datasets: {
        gradient: numbers([2, 3], 1, 2, 3, 4, 5, index / 7),
        labels: { shape: [1], data: ['"a"'] },
      },
    });
    const [file] = written([10, 2].map(group));
    const gradient = (index) => [
      [1, 2, 3],
      [4, 5, index / 7],
    ];
    expect(Object.entries(json(file))).toEqual(
      [2, 10].map((index) => [`topology_${index}`, { gradient: gradient(index), labels: ['"a"'] }]),
    );
    expect(json(file, '/topology_2/gradient')).toEqual(gradient(2));
  });

  it("has a lone topology's contents at the top, grids transposed and descriptors as plain lists", () => {
    const { file, values } = onGrid(BOX, 'esp_descriptors');
    expect(json(file)).toEqual({
      descriptor_grid: [0, 100, 200].map((start) => values.map((_, at) => start + at)),
      esp_descriptors: values,
    });
    expect(Object.keys(json(file, '/'))).toEqual(['topology_0']);
  });

  it('is the same from parts as from one file, and names a missing part', () => {
    const [main, , second] = written(dimers(3), { partBytes: 1 });
    expect(json(main)).toEqual(json(written(dimers(3))[0]));
    expect(json(main, 'dimers/0:3')).toEqual({ density: [1, 1, 1] });
    rmSync(second);
    expect(() => json(main)).toThrow('/topology_0/dimers/0:2 lies in job_export_1.hdf5, which is missing');
  });

  it('comes in bounded pieces', () => {
    const data = new Float64Array(300000).map((_, at) => at);
    const [file] = written([{ path: 'topology_0', datasets: { big: { shape: [1000, 300], data } } }]);
    const text = [...hdf5ToJson(file, 'big')];
    expect(Math.max(...text.map((piece) => piece.length))).toBeLessThan(500000);
    expect(JSON.parse(text.join('')).flat()).toEqual([...data]);
  });
});

describe('a cube file', () => {
  it("has Gaussian's layout, in bohr", () => {
    expect(cube(onGrid(BOX, 'density_descriptors').file).split('\n')).toEqual([
      'nmer /topology_0/density_descriptors',
      'Electron density in e/bohr^3',
      '    1   -1.000000    0.000000    0.000000',
      '    1    1.000000    0.000000    0.000000',
      '    2    0.000000    2.000000    0.000000',
      '    7    0.000000    0.000000    0.500000',
      '    2    2.000000    0.000000    0.000000   -3.000000',
      '  0.00000E+00 -1.25000E+01  3.00000E-07  4.00000E+00  5.00000E+00  6.00000E+00',
      '  7.00000E+00',
      '  8.00000E+00  9.00000E+00  1.00000E+01  1.10000E+01  1.20000E+01  1.30000E+01',
      '  1.23457E+05',
      '',
    ]);
  });

  it('needs one quantity, on a regular grid', () => {
    const { file } = onGrid(BOX, 'density_descriptors', 'esp_descriptors');
    expect(() => cube(file)).toThrow(/--select, among .*density_descriptors and .*esp_descriptors\.$/);
    expect(cube(file, 'esp_descriptors')).toContain('potential of the electrons');
    expect(() => cube(onGrid({}, 'esp_descriptors').file)).toThrow('is not on a regular grid');
    expect(() => cube(written(dimers(1))[0])).toThrow('has no values on a grid');
  });
});

it('refuses what it cannot read, with the reason', () => {
  const [file] = written(dimers(2));
  expect(() => json(file, 'dimers/1:2')).toThrow(
    'there is no 1:2 in /topology_0/dimers, which holds 0:1 and 0:2.',
  );
  expect(() => json(`${file}x`)).toThrow('there is no such file');
  expect(() => json(import.meta.filename)).toThrow('cannot be read as HDF5 (file signature not found)');
  expect(() => json(written([], { attributes: { nmer_format_version: 2 } })[0])).toThrow('is in format 2');
  truncateSync(file, 900);
  expect(() => json(file)).toThrow('truncated file');
});
