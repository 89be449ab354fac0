import type { Counts, Dispatcher, NmerRecords, OrderProgress } from '@nmer/coordinator';

/** The counts are of the whole batch. */
export interface Progress extends Counts {
  readonly teams: number;
  /** The topology that `orders` describes: the latest to have had an answer. */
  readonly topology: number;
  readonly topologiesDone: number;
  readonly orders: OrderProgress[];
}

const INTERVAL_MILLISECONDS = 100;

/** Tells a listener of changes, at most ten times a second, and never leaves the last one untold. */
export class ProgressReporter {
  private readonly dispatcher: Dispatcher;
  private readonly listener?: (progress: Progress) => void;
  private latest?: { topology: number; records: NmerRecords };
  private topologiesDone = 0;
  private untold = false;
  private quiet?: NodeJS.Timeout;

  constructor(dispatcher: Dispatcher, listener?: (progress: Progress) => void) {
    this.dispatcher = dispatcher;
    this.listener = listener;
  }

  answered(topology: number, records: NmerRecords): void {
    this.latest = { topology, records };
    this.changed();
  }

  /** A topology's last state is told at once if it is the batch's too, so that it precedes the report. */
  finished(): void {
    this.topologiesDone++;
    this.changed();
    const { done, total } = this.dispatcher.tally.counts();
    if (done === total) this.tell();
  }

  close(): void {
    this.tell();
    clearTimeout(this.quiet);
  }

  private changed(): void {
    this.untold = true;
    if (!this.quiet) this.tell();
  }

  private tell(): void {
    clearTimeout(this.quiet);
    this.quiet = undefined;
    if (!this.untold || !this.latest || !this.listener) return;
    this.untold = false;
    this.quiet = setTimeout(() => this.tell(), INTERVAL_MILLISECONDS);
    this.listener({
      ...this.dispatcher.tally.counts(),
      teams: this.dispatcher.teams(),
      topology: this.latest.topology,
      topologiesDone: this.topologiesDone,
      orders: this.latest.records.progress(),
    });
  }
}
