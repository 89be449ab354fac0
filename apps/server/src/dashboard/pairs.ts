import type { PairMap, PairWindow, Partner } from '@nmer/client/views';
import type { Table } from '../table/format.ts';

const LONGEST_SIDE = 96;

function forEachDimer(
  { starts, members, deltaEnergy }: Table,
  visit: (first: number, second: number, row: number) => void,
): void {
  for (let row = starts[1], at = 0; row < starts[2]; row++, at += 2) {
    if (!Number.isNaN(deltaEnergy[row])) visit(members[1][at], members[1][at + 1], row);
  }
}

/** By default the window reaches from the first to the last fragment in use. */
export function pairMapOf(table: Table, window: PairWindow = wholeWindow(table)): PairMap {
  const stride = Math.ceil(window.span / LONGEST_SIDE);
  const side = Math.ceil(window.span / stride);
  const cells: (number | null)[] = new Array(side * side).fill(null);
  const place = (down: number, across: number, energy: number): void => {
    if (Math.min(down, across) < 0 || Math.max(down, across) >= window.span) return;
    const cell = Math.floor(down / stride) * side + Math.floor(across / stride);
    if (Math.abs(energy) >= Math.abs(cells[cell] ?? 0)) cells[cell] = energy;
  };
  forEachDimer(table, (first, second, row) => {
    place(first - window.row, second - window.column, table.deltaEnergy[row]);
    place(second - window.row, first - window.column, table.deltaEnergy[row]);
  });
  return { ...window, stride, side, cells };
}

function wholeWindow({ members: [ids] }: Table): PairWindow {
  const first = ids.reduce((least, id) => Math.min(least, id));
  return { row: first, column: first, span: ids.reduce((most, id) => Math.max(most, id)) - first + 1 };
}

/** The fragments that form a kept dimer with this one, strongest first. */
export function partnersOf(table: Table, fragment: number): Partner[] {
  const partners: Partner[] = [];
  forEachDimer(table, (first, second, row) => {
    if (first !== fragment && second !== fragment) return;
    const other = first + second - fragment;
    partners.push({ fragment: other, deltaEnergy: table.deltaEnergy[row], distance: table.distance[row] });
  });
  return partners.sort((a, b) => Math.abs(b.deltaEnergy) - Math.abs(a.deltaEnergy));
}
