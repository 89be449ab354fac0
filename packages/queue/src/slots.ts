/** A worker's free teams. Lanes that want one wait in line, so busy runs take turns. */
export class Slots {
  #free: number;
  readonly #line: (() => void)[] = [];

  constructor(count: number) {
    this.#free = count;
  }

  tryTake(): boolean {
    if (this.#free <= 0) return false;
    this.#free--;
    return true;
  }

  async take(): Promise<void> {
    if (!this.tryTake()) await new Promise<void>((resolve) => this.#line.push(resolve));
  }

  /** Takes slots at once, free or not. Nobody else gets one until the debt is paid. */
  borrow(count: number): void {
    this.#free -= count;
  }

  give(count = 1): void {
    this.#free += count;
    while (this.#line.length > 0 && this.tryTake()) this.#line.shift()?.();
  }
}
