/** The dashboard's share of an aide's work. Views come back as JSON, ready to send. */
import { writeFile } from 'node:fs/promises';
import type { PairWindow } from '@nmer/client/views';
import { Refusal } from '../refusal.ts';
import { readTable } from '../table/format.ts';
import { csvOf } from './csv.ts';
import { decayOf } from './decay.ts';
import { fragmentLabels, readInput, systemView } from './molecule.ts';
import { pairMapOf, partnersOf } from './pairs.ts';

export const views = {
  async viewSystem(inputPath: string, topology: number): Promise<string> {
    return JSON.stringify(systemView(await readInput(inputPath), topology));
  },

  async viewDecay(tablePath: string): Promise<string> {
    const table = await readTable(tablePath);
    return JSON.stringify(table ? decayOf(table) : []);
  },

  async viewPairs(tablePath: string, window?: PairWindow): Promise<string> {
    const table = await readTable(tablePath);
    return JSON.stringify(table?.state.length ? pairMapOf(table, window) : null);
  },

  async viewPartners(tablePath: string, fragment: number): Promise<string> {
    const table = await readTable(tablePath);
    return JSON.stringify(table ? partnersOf(table, fragment) : []);
  },

  /** Returns the path of the file, which lies beside the input. */
  async writeCsv(inputPath: string, topology: number, tablePath: string): Promise<string> {
    const table = await readTable(tablePath);
    if (!table) throw new Refusal(409, 'This topology has no table of n-mers yet.');
    const path = `${inputPath}.csv`;
    await writeFile(path, csvOf(table, fragmentLabels(await readInput(inputPath), topology)));
    return path;
  },
};
