/**
 * Asynchronous steps. Several steps are open at once, each with a neighbour list made from the oldest one's
 * geometry and a skin. A fragment moves on as soon as the n-mers that touch it are done.
 *
 * A fragment that arrives outside the skin voids its step and all later ones, which are opened again from a
 * newer geometry. Only the oldest step is ever handed out, and by then all its fragments have been checked.
 * As sums are exact and noise belongs to step and atom, the trajectory is the same for any lookahead.
 */
import {
  Backlog,
  breathe,
  type Dispatcher,
  nmerSizes,
  type OrbitalHistory,
  paced,
  type ResultLog,
  StepEvaluation,
  type StepRecipe,
} from '@nmer/coordinator';
import { candidatesOf, UnfoldingExpansion } from '@nmer/mbe';
import { largestComponent } from '../step.ts';
import type { Motion } from './integrator.ts';
import type { Snapshot } from './snapshot.ts';
import { type Arrivals, type Mechanics, Stage } from './stage.ts';

export interface Start extends Motion {
  readonly step: number;
  readonly present: Uint8Array;
}

export interface PropagationOptions {
  readonly mechanics: Mechanics;
  readonly recipe: StepRecipe;
  readonly dispatcher: Dispatcher;
  readonly start: Start;
  readonly lastStep: number;
  /** How many steps a fragment may be ahead of the slowest; 0 makes the steps synchronous. */
  readonly lookahead: number;
  logOf(step: number): ResultLog;
  onAnswers(): void;
  /** For each step, in order. Teams go on working until it resolves. */
  onStep(snapshot: Snapshot, evaluation: StepEvaluation): Promise<void>;
}

/** Why a trajectory ended early: n-mers that failed, or a fault of the motion itself. */
export type Obstacle = { readonly fault: string } | { readonly failed: Stage };

/** The skin allows for atoms this many times as fast as the fastest component now, and a little more each step. */
const SPEED_ALLOWANCE = 2;
const ANGSTROM_PER_STEP = 0.01;
const WIDEST_SKIN = 2;

/** However it ends, no work is left under way, and all that has arrived is in the logs. */
export function propagate(options: PropagationOptions): Promise<Obstacle | undefined> {
  return new Propagation(options).run();
}

class Propagation {
  private readonly options: PropagationOptions;
  private readonly backlog: Backlog;
  /** The open steps, oldest first. */
  private readonly stages: Stage[] = [];
  /** The oldest step's. Every fragment is among them. */
  private front: Arrivals;
  /** The orbitals of the step before the oldest. */
  private history?: OrbitalHistory;
  private hasNews = false;
  private onNews?: () => void;

  constructor(options: PropagationOptions) {
    const { step, positions, velocities, present } = options.start;
    this.options = options;
    this.backlog = new Backlog(options.dispatcher, () => this.stages.map((stage) => stage.evaluation));
    this.front = {
      step,
      positions,
      velocities,
      present,
      atWholeStep: true,
      ids: [...options.mechanics.expansion.ids],
    };
  }

  async run(): Promise<Obstacle | undefined> {
    const { dispatcher } = this.options;
    const notify = (): void => this.notify();
    dispatcher.signal.addEventListener('abort', notify);
    try {
      return await this.takeSteps();
    } catch (error) {
      dispatcher.halt(error);
      throw error;
    } finally {
      dispatcher.signal.removeEventListener('abort', notify);
      this.close(0);
      await this.backlog.settle();
    }
  }

  private async takeSteps(): Promise<Obstacle | undefined> {
    const { lastStep, onStep } = this.options;
    await this.open();
    while (this.front.step <= lastStep) {
      const { fault } = this.front;
      if (fault) return { fault: fault.message };
      await this.advance();
      const oldest = this.stages.at(0);
      if (!oldest) await this.open();
      else if (oldest.failed) return { failed: oldest };
      else if (!oldest.complete) await this.news();
      else {
        this.retire(oldest);
        await this.open();
        await this.advance();
        await onStep(oldest.snapshot(), oldest.evaluation);
      }
    }
    return undefined;
  }

  /** Opens steps up to the lookahead, on one neighbour list from the oldest step's geometry. */
  private async open(): Promise<void> {
    const { mechanics, recipe, dispatcher, lastStep, lookahead, logOf } = this.options;
    const { front, stages } = this;
    const ahead = Math.min(lookahead, lastStep - front.step);
    if (front.fault || stages.length > ahead) return;
    const reach =
      SPEED_ALLOWANCE * largestComponent(front.velocities) * mechanics.integrator.dt + ANGSTROM_PER_STEP;
    const skin = ahead === 0 ? 0 : Math.min(WIDEST_SKIN, 2 * ahead * reach);
    const system = { ...mechanics.expansion.system, positionsAngstrom: front.positions };
    const candidates = await paced(candidatesOf(system, mechanics.expansion.rules, skin), dispatcher.signal);
    const sizeOf = await paced(nmerSizes(candidates.expansion, recipe.settings), dispatcher.signal);
    while (stages.length <= ahead) {
      const before = stages.at(-1);
      const arrivals = before?.next ?? front;
      const evaluation = new StepEvaluation({
        sum: new UnfoldingExpansion(candidates, arrivals.positions),
        recipe,
        sizeOf,
        dispatcher,
        log: logOf(arrivals.step),
        earlier: before?.evaluation.history ?? this.history,
        onAnswers: (): void => {
          this.options.onAnswers();
          this.notify();
        },
      });
      stages.push(new Stage(mechanics, arrivals, evaluation));
    }
  }

  /** Moves every fragment as far as it can go, and sends the n-mers that this frees. */
  private async advance(): Promise<void> {
    const { signal } = this.options.dispatcher;
    this.hasNews = false;
    for (const [at, stage] of this.stages.entries()) {
      let result = stage.advance();
      for (; result === 'advanced'; result = stage.advance()) {
        const pause = breathe();
        if (!pause) continue;
        this.backlog.wake();
        await pause;
        signal.throwIfAborted();
      }
      if (result === 'strayed') this.close(at);
    }
    signal.throwIfAborted();
    this.backlog.wake();
  }

  private retire(oldest: Stage): void {
    this.stages.shift();
    this.front = oldest.next;
    this.history = oldest.evaluation.history;
  }

  /** Gives up the open steps from this place on. What they have sent still counts as work. */
  private close(from: number): void {
    for (const { evaluation } of this.stages.splice(from)) {
      this.options.dispatcher.tally.expect(evaluation.taken.tasks, evaluation.taken.seconds);
    }
  }

  private notify(): void {
    this.hasNews = true;
    this.onNews?.();
  }

  private async news(): Promise<void> {
    if (this.hasNews) return;
    await new Promise<void>((resolve) => {
      this.onNews = resolve;
    });
  }
}
