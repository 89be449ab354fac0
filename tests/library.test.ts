import { expect, test } from 'vitest';
import { root } from '../scripts/set-up.mjs';
import { waters } from './testing/inputs.ts';
import { compute, launch, scratch } from './testing/nmer.ts';

test("a program that imports 'nmer' plans, gets the energy of nmer run, and ends", async () => {
  const program = `
    import * as nmer from 'nmer';
    const input = ${JSON.stringify(waters(3))};
    const [{ total_energy }] = await nmer.run(input, { out: ${JSON.stringify(scratch())}, teams: 1 });
    const { topologies } = await nmer.plan(input);
    console.log(JSON.stringify({ names: Object.keys(nmer), nmers: topologies[0].nmers, total_energy }));`;
  const { stdout, stderr } = await launch(process.execPath, ['--input-type=module', '--eval', program], {
    cwd: root,
  }).finished;
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({
    names: ['Client', 'plan', 'run'],
    nmers: [3, 3],
    total_energy: (await compute(waters(3))).total_energy,
  });
});
