import { boysRoutine } from './boys.ts';
import { braRoutine, separationRoutine, translationRoutine } from './bra.ts';
import { CLASSES, MAX_BRA_MOMENTUM, MAX_MOMENTUM, type PairClass } from './classes.ts';
import { digestRoutine } from './digest.ts';
import { contractRoutine, ketRoutine } from './ket.ts';
import { cubeRoutine } from './recurrence.ts';
import { limitsHeader, tables } from './tables.ts';
import { type Target, targetHeader, tilingOf } from './target.ts';
import { block, type Routine, range } from './text.ts';
import { gramRoutine, PRECISIONS, sparseTileRoutine, tileRoutine } from './tiles.ts';
import { valuesRoutines } from './values.ts';

function classRoutines(pairClass: PairClass): Routine[] {
  return [
    ...range(MAX_BRA_MOMENTUM + 1).map((braMomentum) => ketRoutine(pairClass, braMomentum)),
    contractRoutine(pairClass),
    braRoutine(pairClass),
    translationRoutine(pairClass),
    ...(pairClass.b ? [separationRoutine(pairClass), digestRoutine(pairClass)] : []),
  ];
}

function tileRoutines(target: Target): Routine[] {
  const { rows, vectors } = tilingOf(target);
  return [
    ...range(rows).flatMap((row) => range(vectors).map((vector) => tileRoutine(row + 1, vector + 1))),
    ...PRECISIONS.flatMap((precision) => [
      ...range(rows).map((row) => sparseTileRoutine(row + 1, target, precision)),
      gramRoutine(target, precision),
    ]),
  ];
}

/** Every generated file, by name. They are many so that they compile side by side. */
export function generateSources(target: Target): Map<string, string> {
  const momenta = range(MAX_MOMENTUM + 1);
  const units = new Map<string, Routine[]>([
    ['boys', momenta.map((momentum) => boysRoutine(momentum, target))],
    ['cubes', momenta.map(cubeRoutine)],
    ['tiles', tileRoutines(target)],
    ['values', valuesRoutines()],
    // Numbered, because `S` and `s` are one name to some file systems.
    ...CLASSES.map((entry, index): [string, Routine[]] => [
      `class_${index}_${entry.name}`,
      classRoutines(entry),
    ]),
  ]);
  const source = (lines: readonly string[]): string => ['#include "routines.h"', ...lines, ''].join('\n');
  const heads = [...units.values()].flat().map(({ head }) => `${head};`);
  return new Map([
    ['target.h', targetHeader(target)],
    ['limits_of_classes.h', limitsHeader()],
    ['routines.h', ['#include "generated.h"', ...heads].join('\n')],
    ['tables.c', source(tables(target))],
    ...[...units].map(([name, routines]): [string, string] => [
      `${name}.c`,
      source(routines.flatMap(({ head, body }) => block(head, body))),
    ]),
  ]);
}
