import {
  ARRAY_NAMES,
  type Energies,
  type NumericArray,
  type Outcome,
  type Rung,
  type ScfIteration,
  type Solved,
} from '../task.ts';
import {
  checked,
  choice,
  double,
  doubles,
  flag,
  type Layout,
  list,
  natural,
  optional,
  record,
  text,
  variants,
} from './layouts.ts';
import { arrayName } from './settings-layout.ts';
import { numericArray } from './task-layout.ts';

const rung = choice<Rung>({
  first: 0,
  'longer DIIS': 1,
  damping: 2,
  'level shift': 3,
  'another guess': 4,
  projection: 5,
});

const energy = checked(double, 'a finite energy', Number.isFinite);

const ALPHABETICAL_NAMES = ARRAY_NAMES.toSorted();

const arrays: Layout<Solved['arrays']> = {
  write(writer, values): void {
    const present = ALPHABETICAL_NAMES.filter((name) => values[name] !== undefined);
    writer.natural(present.length);
    for (const name of present) {
      arrayName.write(writer, name);
      numericArray.write(writer, values[name] as NumericArray);
    }
  },
  read(reader): Solved['arrays'] {
    const values: Solved['arrays'] = {};
    for (let left = reader.count(1), previous = ''; left > 0; left--) {
      const name = arrayName.read(reader);
      if (name <= previous) reader.fail('expected arrays in alphabetical order');
      values[name] = numericArray.read(reader);
      previous = name;
    }
    return values;
  },
};

export const outcome = variants<Outcome, 'status'>('status', {
  solved: {
    energies: record<Energies>({ hf: energy, mp2OppositeSpin: energy, mp2SameSpin: energy, ccsd: energy }),
    basisFunctions: natural,
    iterations: natural,
    rung,
    converged: flag,
    arrays,
    spinSquared: optional(double),
    frame: optional(doubles),
    backend: optional(choice<'gpu'>({ gpu: 0 })),
  },
  unconverged: { history: list(record<ScfIteration>({ rung, energy: double, error: double })) },
  failed: { reason: text },
  skipped: {},
});
