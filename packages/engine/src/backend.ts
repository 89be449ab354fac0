import { fitIntegrals, type Matrix, multiplyInto } from '@nmer/kernels';

/**
 * What does the work that grows fastest with a molecule. Each function means what the kernel of the same
 * name does; back ends differ only in rounding.
 */
export interface Backend {
  readonly fitIntegrals: typeof fitIntegrals;
  readonly multiplyInto: typeof multiplyInto;
  /** Runs `work`, which multiplies parts of these matrices again and again and does not change them. */
  holding<Result>(matrices: readonly Matrix[], work: () => Result): Result;
}

export const CPU: Backend = { fitIntegrals, multiplyInto, holding: (_, work) => work() };
