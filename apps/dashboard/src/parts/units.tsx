import type { ReactElement } from 'react';
import { HARTREE, UNITS, type Unit } from '../quantities.ts';
import { remember, useStored } from '../shell/stored.ts';
import { Segments } from './fields.tsx';

export function useUnit(): Unit {
  const chosen = useStored('unit');
  return UNITS.find(({ name }) => name === chosen) ?? HARTREE;
}

export function UnitSwitch(): ReactElement {
  return (
    <Segments
      label="Unit of energy"
      options={UNITS.map(({ name }) => [name, name])}
      value={useUnit().name}
      onChange={(name): void => remember('unit', name)}
    />
  );
}
