import { type Backend, CPU, type Field } from '@nmer/engine';
import type { FittedIntegrals, Matrix } from '@nmer/kernels';
import { cloudsOf } from './clouds.ts';
import type { Crew } from './crew.ts';
import { fieldOn } from './fields.ts';
import { fitOn } from './fitted.ts';
import { type Held, multiplyOn } from './products.ts';

/** A product of fewer multiply-adds is done on the CPU before a device could have been told of it. */
const SMALLEST_PRODUCT = 2 ** 14;

/** It serves one task, after which the crew must release what it keeps. */
export function backendOn(crew: Crew): Backend {
  const held: Held[] = [];
  return {
    fitIntegrals: (...parts): FittedIntegrals => fitOn(crew, ...parts),
    multiplyInto(target, left, right, factor, keep): void {
      if (target.rows * target.columns * left.columns < SMALLEST_PRODUCT)
        CPU.multiplyInto(target, left, right, factor, keep);
      else multiplyOn(crew, held, [target, left, right], factor, keep);
    },
    densityField: (shells, density): Field => fieldOn(crew, cloudsOf(shells, density), false),
    potentialField: (shells, _, density): Field => fieldOn(crew, cloudsOf(shells, density), true),
    holding<Result>(matrices: readonly Matrix[], work: () => Result): Result {
      const before = held.length;
      for (const matrix of matrices) {
        held.push({
          matrix,
          tensors: Array.from({ length: crew.size }, (_, device) => crew.keep(device, matrix)),
        });
      }
      const result = work();
      crew.release(held.splice(before).flatMap(({ tensors }) => tensors));
      return result;
    },
  };
}
