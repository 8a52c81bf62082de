import type { ReactElement } from 'react';
import {
  INTERVAL_METHODS,
  PARAMETERS,
  type IntervalMethod,
  type Quantity,
  type Row,
} from '../../results/results';
import { withUnit } from '../format';
import { formatterOf, LAYERS, unitOf } from '../map/layers';

export interface TableLine {
  title: string;
  row: Row;
  /** Absent for true values. */
  intervals?: IntervalMethod;
  /** For the last column, if there is one. */
  remark?: string;
}

const ORDER: Quantity[] = ['chi', 'chi_limit', ...PARAMETERS];

const headingOf = (name: Quantity, unit: string): string =>
  withUnit(LAYERS[name].title, unitOf(name, unit));

function Cell({ name, row, unit }: { name: Quantity; row: Row; unit: string }): ReactElement {
  const format = formatterOf(name);
  const [value, lower, upper] = [row[name], row[`${name}_lower`], row[`${name}_upper`]];
  return (
    <td data-label={headingOf(name, unit)}>
      <strong>{value === undefined ? '–' : format(value)}</strong>
      {lower !== undefined && upper !== undefined && (
        <small>
          {format(lower)} to {format(upper)}
        </small>
      )}
    </td>
  );
}

export function EstimateTable({
  lines,
  unit,
  remarks,
}: {
  lines: TableLine[];
  unit: string;
  remarks?: string;
}): ReactElement {
  const names = ORDER.filter((name) => lines.some(({ row }) => row[name] !== undefined));
  return (
    <table className="estimates">
      <thead>
        <tr>
          <td />
          {names.map((name) => (
            <th key={name}>{headingOf(name, unit)}</th>
          ))}
          {remarks && <th>{remarks}</th>}
        </tr>
      </thead>
      <tbody>
        {lines.map(({ title, row, intervals, remark }) => (
          <tr key={title}>
            <th scope="row">
              {title}
              {intervals && <small>{INTERVAL_METHODS[intervals]}</small>}
            </th>
            {names.map((name) => (
              <Cell key={name} name={name} row={row} unit={unit} />
            ))}
            {remarks && <td data-label={remarks}>{remark ?? '–'}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
