/** `npm run bench -- [SECTION…] [--case NAME]… [--runs N]` prints the tables of docs/performance.md. */
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { CASES, caseNamed } from './cases.ts';
import { showGridNoise } from './dft/grid-noise.ts';
import { compareTrimer } from './dft/trimer.ts';
import { comparePeers } from './peers/compare.ts';
import { showPhases } from './phases.ts';
import { showCores, showForces, showGrowth } from './scaling.ts';

const { values, positionals } = parseArgs({
  options: { runs: { type: 'string', default: '3' }, case: { type: 'string', multiple: true } },
  allowPositionals: true,
});
const runs = Number(values.runs);
const cases = values.case?.map(caseNamed) ?? CASES;

const SECTIONS: Readonly<Record<string, () => Promise<void>>> = {
  peers: () => comparePeers(cases, runs),
  phases: () => showPhases(cases),
  cores: () => showCores(runs),
  growth: () => showGrowth(),
  forces: () => showForces(runs),
  dft: () => compareTrimer(runs),
  grids: () => showGridNoise(),
};

if (!(runs >= 1) || positionals.some((name) => !Object.hasOwn(SECTIONS, name))) {
  console.error(`Usage: npm run bench -- [${Object.keys(SECTIONS).join('|')}]… [--case NAME]… [--runs N]`);
  process.exit(2);
}
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}; medians of ${runs} runs.`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) await SECTIONS[name]();
