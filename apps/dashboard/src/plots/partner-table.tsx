import type { Partner } from '@nmer/client/views';
import { max, sum } from 'd3-array';
import type { ReactElement } from 'react';
import { counted, energy, fragmentName, type Unit } from '../quantities.ts';
import { shadeClass } from './shade-legend.tsx';

interface Props {
  /** Strongest first. */
  readonly partners: readonly Partner[];
  readonly labels?: readonly string[];
  readonly unit: Unit;
  readonly rows: number;
}

/** One fragment's strongest pair interactions, and the sum of the rest. */
export function PartnerTable({ partners, labels, unit, rows }: Props): ReactElement {
  const largest = max(partners, ({ deltaEnergy }) => Math.abs(deltaEnergy)) || 1;
  const rest = partners.slice(rows);
  const sumOf = (some: readonly Partner[]): string =>
    energy(
      sum(some, ({ deltaEnergy }) => deltaEnergy),
      unit,
    );
  return (
    <table className="partners">
      <thead>
        <tr>
          <th>Partner</th>
          <th className="number">Distance / Å</th>
          <th className="number">ΔE / {unit.name}</th>
          <td className="roomy" />
        </tr>
      </thead>
      <tbody>
        {partners.slice(0, rows).map(({ fragment, distance, deltaEnergy }) => (
          <tr key={fragment}>
            <th scope="row">{fragmentName(fragment, labels)}</th>
            <td className="number">{distance.toFixed(2)}</td>
            <td className="number">{energy(deltaEnergy, unit)}</td>
            <td className="roomy">
              <span
                className={`bar ${shadeClass(deltaEnergy)}`}
                style={{ width: `${(100 * Math.abs(deltaEnergy)) / largest}%` }}
              />
            </td>
          </tr>
        ))}
      </tbody>
      <tfoot>
        {rest.length > 0 && (
          <tr>
            <th scope="row" colSpan={2}>
              {counted(rest.length, 'other')}
            </th>
            <td className="number">{sumOf(rest)}</td>
          </tr>
        )}
        <tr>
          <th scope="row" colSpan={2}>
            All partners
          </th>
          <td className="number">{sumOf(partners)}</td>
        </tr>
      </tfoot>
    </table>
  );
}
