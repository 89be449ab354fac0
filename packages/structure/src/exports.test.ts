import { expect, test } from 'vitest';
import { dimer, refusal, warningsOf } from './testing/inputs.ts';

const exporting = (flags, frag = {}) => dimer({ keywords: { frag, export: flags } });

test.each([
  [{ descriptor_grid: [0, 0, 0] }, {}, /descriptor_grid: is unused/],
  [{ export_expanded_density: true }, { reference_fragment: 0 }, /nothing is exported. Use export_density/],
  [{ export_relaxed_mp2_density_correction: true }, {}, /has no MP2 correction/],
  [{ training_db: true }, {}, /training_db/],
])('%j has no effect, and the run says so', (flags, frag, words) => {
  expect(warningsOf(exporting(flags, frag))).toEqual([expect.stringMatching(words)]);
});

test('an expanded potential needs a grid that all n-mers share', () => {
  const flags = { export_expanded_esp_descriptors: true, descriptor_grid: { standard: 'SG1' } };
  expect(refusal(exporting(flags)).message).toContain('Use a regular or custom descriptor_grid');
  expect(warningsOf(dimer({ keywords: { export: flags } }))).toEqual([]);
});

test.each([
  [
    { regular: { min: [0, 0, 0], max: [9, 9, 9], spacing: [0.01, 0.01, 0.01] } },
    'has 901 × 901 × 901 points',
  ],
  [{ params: { points_per_shell: 1e9, order: 'One', scale: 1 } }, 'points_per_shell: is above the limit'],
])('the oversized grid %j is refused', (descriptor_grid, words) => {
  expect(refusal(exporting({ export_esp_descriptors: true, descriptor_grid })).message).toContain(words);
});
