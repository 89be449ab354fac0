import { max, sum } from 'd3-array';
import type { ReactElement } from 'react';
import { energy, integer, MISSING, orderName, type Unit } from '../quantities.ts';

export interface OrderRow {
  readonly order: number;
  readonly done: number;
  readonly total: number;
  /** Σ ΔE so far, in Eh. */
  readonly energy?: number;
}

const DECADES = 5;

/** The expansion order by order. Bars are logarithmic, so orders that shrink tenfold make an even stair. */
export function OrderTable({ orders, unit }: { orders: readonly OrderRow[]; unit: Unit }): ReactElement {
  // Around a reference fragment, the monomers add nothing.
  const rows = orders.map((row) =>
    row.order === 1 && row.energy === 0 ? { ...row, energy: undefined } : row,
  );
  const largest = max(orders, ({ order, energy = 0 }) => (order > 1 ? Math.abs(energy) : 0)) || 1;
  const lengthOf = (hartrees: number): number =>
    Math.max(0.01, 1 + Math.log10(Math.abs(hartrees) / largest) / DECADES);
  return (
    <table className="orders">
      <thead>
        <tr>
          <th>Order</th>
          <th className="number">Computed</th>
          <th className="number">Σ ΔE / {unit.name}</th>
          <th className="roomy" title={`On a logarithmic scale of ${DECADES} decades`}>
            Size
          </th>
          <th className="number roomy">Sum so far</th>
        </tr>
      </thead>
      <tbody>
        {rows.map((row, at) => (
          <tr key={row.order} className={`order-${row.order}${row.done < row.total ? ' partial' : ''}`}>
            <th scope="row">
              <span className="swatch" />
              {orderName(row.order)}
            </th>
            <td className="number">
              {row.done < row.total && `${integer(row.done)} of `}
              {integer(row.total)}
            </td>
            <td className="number">{energy(row.energy, unit)}</td>
            <td className="roomy">
              {row.order > 1 && (
                <span className="ruler">
                  {Boolean(row.energy) && <span style={{ width: `${100 * lengthOf(row.energy ?? 0)}%` }} />}
                </span>
              )}
            </td>
            <td className="number roomy">
              {row.energy === undefined
                ? MISSING
                : energy(
                    sum(orders.slice(0, at + 1), (lower) => lower.energy),
                    unit,
                  )}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
