import type { Nmer, NmerQuery } from '@nmer/client';
import type { ReactElement } from 'react';
import { Field, LONGEST_MENU, Menu } from '../parts/fields.tsx';
import { useUnit } from '../parts/units.tsx';
import { orderName } from '../quantities.ts';
import { type Address, changeAddress, useAddress } from '../shell/address.ts';

export type Sort = NonNullable<NmerQuery['sort']>;

const SORTS: readonly Sort[] = [
  'abs_delta_energy',
  'index',
  'distance',
  'energy',
  'delta_energy',
  'iterations',
];
const STATES: readonly Nmer['state'][] = ['solved', 'waiting', 'failed'];

/** The address holds the API's own parameters. The strongest n-mers come first unless it says otherwise. */
export function nmerQueryOf({ text, number, whole }: Address): NmerQuery {
  return {
    order: whole('order'),
    fragment: whole('fragment'),
    state: STATES.find((state) => state === text('state')),
    min_distance: number('min_distance'),
    max_distance: number('max_distance'),
    min_abs_delta_energy: number('min_abs_delta_energy'),
    sort: SORTS.find((sort) => sort === text('sort')) ?? SORTS[0],
    direction: text('direction') === 'ascending' ? 'ascending' : 'descending',
  };
}

export function NmerFilters({
  orders,
  labels,
}: {
  orders: number;
  labels?: readonly string[];
}): ReactElement {
  const [address, unit] = [useAddress(), useUnit()];
  const filter = (key: string, value: string | number): void =>
    changeAddress({ [key]: value, page: undefined });
  const menu = (key: string, label: string, options: [string, string][]): ReactElement => (
    <Menu
      label={label}
      options={options}
      value={address.text(key) ?? ''}
      onChange={(value): void => filter(key, value)}
    />
  );
  const numeric = (key: string, label: string, { step = 'any', scale = 1 } = {}): ReactElement => {
    const value = address.number(key);
    const shown = value === undefined ? '' : String(Number((value * scale).toPrecision(12)));
    return (
      <Field
        type="number"
        aria-label={label}
        min={0}
        step={step}
        value={shown}
        onSettle={(text): void => filter(key, text && Number(text) / scale)}
      />
    );
  };
  return (
    <search className="toolbar filters">
      {menu('order', 'Order', [
        ['', 'All orders'],
        ...Array.from({ length: orders }, (_, at): [string, string] => [`${at + 1}`, orderName(at + 1)]),
      ])}
      {menu('state', 'State', [
        ['', 'Any state'],
        ...STATES.map((state): [string, string] => [state, state]),
      ])}
      {labels && labels.length <= LONGEST_MENU ? (
        menu('fragment', 'With fragment', [
          ['', 'Any fragment'],
          ...labels.map((label, at): [string, string] => [`${at}`, `${at}  ${label}`]),
        ])
      ) : (
        <span>With fragment {numeric('fragment', 'With fragment', { step: '1' })}</span>
      )}
      <span>
        From {numeric('min_distance', 'Least distance')} to {numeric('max_distance', 'Greatest distance')} Å
      </span>
      <span>
        |ΔE| at least {numeric('min_abs_delta_energy', 'Least |ΔE|', { scale: unit.perHartree })} {unit.name}
      </span>
    </search>
  );
}
