import {
  arrayOf,
  breathe,
  costOf,
  type Dispatcher,
  type Evaluation,
  type Job,
  type NmerOutcome,
  taskMaker,
  weightedOutcomes,
} from '@nmer/coordinator';
import { type Matrix, matrix, symmetrised } from '@nmer/kernels';
import { Accumulator, addGradient, atomsOf, capsOf, type Expansion, type Sums } from '@nmer/mbe';
import { GRADIENTS_PER_ATOM, type GradientSource, gradientSource } from './displacements.ts';

export interface Differencing {
  readonly evaluation: Evaluation;
  readonly dispatcher: Dispatcher;
  readonly stepBohr: number;
  onAnswers(): void;
  /** The last tasks are on their way. */
  onSent(): void;
}

/** An n-mer whose displaced copies are under way. */
interface Member {
  readonly coefficient: number;
  readonly entry: NmerOutcome;
  /** What its tasks have answered, in their order. */
  readonly numbers: Float64Array;
}

/** A round holds about this many numbers and tasks. It is far more than any number of teams needs to stay busy. */
const NUMBERS_PER_ROUND = 8e6;

/**
 * H = Σ c(S) Jᵀ H(S) J over the n-mers S, where J gives an n-mer's atoms and caps from the system's atoms.
 * Each H(S) is a central difference of the gradients of S alone, and they are added in a fixed order. Nothing
 * is returned if a task fails; the evaluation's failures then name it.
 */
export async function secondDerivatives(differencing: Differencing): Promise<Matrix | undefined> {
  const { evaluation, dispatcher, stepBohr } = differencing;
  const { expansion } = evaluation.calculation;
  const source = gradientSource(evaluation.calculation);
  const size = expansion.system.positionsAngstrom.length;
  const total = new Accumulator(size * size);
  for await (const { members, last } of roundsOf(differencing, source)) {
    await solveRound(differencing, source, members, last);
    for (const member of members) {
      addMember(total, expansion, source, member, stepBohr);
      await breathe();
    }
  }
  dispatcher.signal.throwIfAborted();
  return evaluation.failures.count > 0 ? undefined : symmetrised(matrix(size, size, total.totals()));
}

async function* roundsOf(
  { evaluation, dispatcher }: Differencing,
  source: GradientSource,
): AsyncGenerator<{ members: Member[]; last: boolean }> {
  let [members, held]: [Member[], number] = [[], 0];
  for await (const [coefficient, entry] of weightedOutcomes(evaluation, dispatcher.signal)) {
    if (held > NUMBERS_PER_ROUND) {
      yield { members, last: false };
      [members, held] = [[], 0];
    }
    const atoms = entry.molecule.atomicNumbers.length;
    const numbers = new Float64Array(
      GRADIENTS_PER_ATOM * atoms * source.tasksFor(atoms) * source.numbersPerTask(atoms),
    );
    members.push({ coefficient, entry, numbers });
    held += Object.values(entry.outcome.arrays).reduce((sum, { data }) => sum + data.length, numbers.length);
  }
  yield { members, last: true };
}

/** Every displaced SCF starts from the undisplaced orbitals. */
async function solveRound(
  { evaluation: { calculation, records, failures }, dispatcher, stepBohr, onAnswers, onSent }: Differencing,
  source: GradientSource,
  members: readonly Member[],
  last: boolean,
): Promise<void> {
  const { settings } = source;
  const attempts = dispatcher.settingsByAttempt(settings);
  const taskOf = taskMaker(calculation);
  const costs = members.map(({ entry }) => costOf(settings, calculation.sizeOf(entry.nmer)));
  const largestFirst = [...members.keys()].sort((a, b) => costs[b].seconds - costs[a].seconds);
  function* jobs(): Generator<Job> {
    for (const at of largestFirst) {
      const { entry } = members[at];
      const own = { monomers: taskOf(entry.nmer).monomers, orbitals: arrayOf(entry, 'occupied_orbitals') };
      const { atoms } = costs[at].size;
      const each = source.tasksFor(atoms);
      for (let task = 0; task < GRADIENTS_PER_ATOM * atoms * each; task++) {
        const molecule = source.moleculeFor(shifted(entry, Math.floor(task / each), stepBohr), task % each);
        yield { id: task * members.length + at, cost: costs[at], task: { ...own, molecule } };
      }
    }
  }
  await dispatcher.solve({
    settings,
    jobs: jobs(),
    onSent: last ? onSent : undefined,
    receive(answers): void {
      for (const answer of answers) {
        const { job, outcome } = answer;
        const { entry, numbers } = members[job.id % members.length];
        const start = Math.floor(job.id / members.length) * source.numbersPerTask(job.cost.size.atoms);
        if (outcome.status === 'solved') numbers.set(source.numbersOf(outcome), start);
        records.addDisplaced(entry.nmer, answer);
        failures.note(entry.nmer, answer, attempts, 'at a displaced geometry, ');
      }
      onAnswers();
    },
  });
}

/** Displacement 2i moves coordinate i ahead, and 2i + 1 moves it back. */
function shifted({ molecule }: NmerOutcome, displacement: number, stepBohr: number): NmerOutcome['molecule'] {
  const positionsBohr = molecule.positionsBohr.slice();
  positionsBohr[displacement >> 1] += displacement % 2 ? -stepBohr : stepBohr;
  return { ...molecule, positionsBohr };
}

/** A cap lies at (1 − f) inner + f outer, so its rows go to those two atoms in these shares, as its columns do. */
function addMember(
  total: Sums,
  expansion: Expansion,
  source: GradientSource,
  { coefficient, entry: { nmer, fragments }, numbers }: Member,
  stepBohr: number,
): void {
  const size = expansion.system.positionsAngstrom.length;
  const shares = [
    ...atomsOf(expansion, fragments).map((atom) => [[atom, 1]]),
    ...capsOf(expansion.cuts, fragments).map(({ inner, outer, fraction }) => [
      [inner, 1 - fraction],
      [outer, fraction],
    ]),
  ];
  const stride = numbers.length / (GRADIENTS_PER_ATOM * shares.length);
  const gradientAt = (displacement: number): Float64Array =>
    source.gradientOf(numbers.subarray(stride * displacement, stride * (displacement + 1)));
  for (let coordinate = 0; coordinate < 3 * shares.length; coordinate++) {
    const behind = gradientAt(2 * coordinate + 1);
    const slopes = gradientAt(2 * coordinate).map((ahead, at) => (ahead - behind[at]) / (2 * stepBohr));
    for (const [atom, share] of shares[Math.floor(coordinate / 3)]) {
      const rowStart = size * (3 * atom + (coordinate % 3));
      const row: Sums = { addProduct: (at, a, b) => total.addProduct(rowStart + at, a, share * b) };
      addGradient(row, expansion, nmer, coefficient, slopes);
    }
  }
}
