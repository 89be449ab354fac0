import { eigensystem, matrixOf } from '@nmer/kernels';
import { AXES, cross, dot, type Triple } from './space.ts';

export interface Inertia {
  /** Ascending. */
  readonly moments: Float64Array;
  /** One for each moment. */
  readonly axes: readonly Triple[];
}

/** The principal moments and axes of points at these arms from their centre. Without masses, each weighs 1. */
export function inertiaOf(arms: readonly Triple[], masses: readonly number[] = arms.map(() => 1)): Inertia {
  const tensor = matrixOf(3, 3, (i, j) =>
    arms.reduce((sum, arm, atom) => sum + masses[atom] * dot(cross(AXES[i], arm), cross(AXES[j], arm)), 0),
  );
  const { values, vectors } = eigensystem(tensor);
  const axes = [0, 1, 2].map((at): Triple => [vectors.data[at], vectors.data[3 + at], vectors.data[6 + at]]);
  return { moments: values, axes };
}
