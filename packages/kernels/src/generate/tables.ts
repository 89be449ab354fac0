/** The tables through which the hand-written loops reach the generated routines. */
import { SHELL_KINDS } from '../shells.ts';
import { ROWS_PER_UNIT, reach, seedStride } from './boys.ts';
import {
  CLASSES,
  functionsOf,
  hermitePowers,
  MAX_BRA_MOMENTUM,
  MAX_MOMENTUM,
  type PairClass,
  type ShellFunction,
} from './classes.ts';
import { CUBE_EDGE, cubeOffset } from './recurrence.ts';
import { type Target, tilingOf } from './target.ts';
import { range } from './text.ts';
import { PRECISIONS } from './tiles.ts';

export function limitsHeader(): string {
  const limits = {
    KINDS: SHELL_KINDS.length,
    MAX_SHELL_SIZE: Math.max(...SHELL_KINDS.map((kind) => functionsOf(kind).length)),
    MAX_SHELL_MOMENTUM: Math.max(...SHELL_KINDS.map((kind) => kind.momentum)),
    MAX_PRODUCTS: Math.max(...CLASSES.map(({ products }) => products.length)),
    MAX_BRA_MOMENTUM,
    MAX_BRA_HERMITES: hermitePowers(MAX_BRA_MOMENTUM).length,
    MAX_SEED_STRIDE: seedStride(MAX_MOMENTUM),
    CUBE_VECTORS: CUBE_EDGE ** 3,
    BOYS_ROWS_PER_UNIT: ROWS_PER_UNIT,
  };
  return ['#pragma once', ...Object.entries(limits).map(([name, value]) => `#define ${name} ${value}`)].join(
    '\n',
  );
}

function braces(items: readonly unknown[]): string {
  return `{${items.join(', ')}}`;
}

function describeFunction({ contraction, powers }: ShellFunction): string {
  return braces([contraction, braces(powers)]);
}

function describeClass({ name, b, momentum, terms, products }: PairClass): string {
  const list = products.flatMap((ofProduct, product) =>
    ofProduct.map((term) =>
      braces([product, describeFunction(term.a), describeFunction(term.b), braces(term.hermite)]),
    ),
  );
  return braces([
    momentum,
    products.length,
    terms,
    `(const Term[])${braces(list)}`,
    braces(range(MAX_BRA_MOMENTUM + 1).map((bra) => `ket_${name}_${bra}`)),
    `bra_${name}`,
    `translation_${name}`,
    b ? `separation_${name}` : 0,
    b ? `digest_${name}` : 0,
  ]);
}

export function tables(target: Target): string[] {
  const { rows, vectors } = tilingOf(target);
  const kinds = SHELL_KINDS.map((kind) => {
    const functions = functionsOf(kind);
    return braces([kind.momentum, functions.length, braces(functions.map(describeFunction))]);
  });
  const classOf = SHELL_KINDS.map((a) =>
    braces(
      [...SHELL_KINDS, undefined].map((b) => CLASSES.findIndex((entry) => entry.a === a && entry.b === b)),
    ),
  );
  const boys = range(MAX_MOMENTUM + 1).map((l) => braces([1 / reach(l), seedStride(l), `boys_${l}`]));
  const tiles = range(rows).map((row) => braces(range(vectors).map((v) => `tile_${row + 1}_${v + 1}`)));
  return [
    `const Kind kinds[] = ${braces(kinds)};`,
    `const Class classes[] = {\n${CLASSES.map(describeClass).join(',\n')}\n};`,
    `const int class_of[KINDS][KINDS + 1] = ${braces(classOf)};`,
    `const Boys boys[] = ${braces(boys)};`,
    `const int cube_offsets[] = ${braces(hermitePowers(MAX_BRA_MOMENTUM).map(cubeOffset))};`,
    `Tile *const tiles[TILE_ROWS][TILE_VECTORS] = ${braces(tiles)};`,
    ...PRECISIONS.map((precision) => {
      const sparse = braces(range(rows).map((row) => `${precision}_sparse_tile_${row + 1}`));
      return `const Precision in_${precision}s = {sizeof(${precision}), ${sparse}, ${precision}_gram_tile};`;
    }),
  ];
}
