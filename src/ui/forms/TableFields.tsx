import type { ReactElement } from 'react';
import type { ColumnRoles, TableGuess } from '../../data/tables/options';
import { Select, TextInput } from '../controls';
import type { Draft } from './OptionsForm';

const ROLES = [
  ['site', 'Site column'],
  ['x', 'Longitude or x'],
  ['y', 'Latitude or y'],
] as const;

/** A wide table has a heading for each site, and only its first few can be anything else. */
const MOST_HEADINGS = 60;

function ColumnFields({ options, change, table }: Draft & { table: TableGuess }): ReactElement {
  const roles = { ...table.roles, ...options.columns };
  const headings = new Set(
    [...table.headings.slice(0, MOST_HEADINGS), ...Object.values(roles).flat()].filter(Boolean),
  );
  const choices = [
    ['', 'none'] as const,
    ...Array.from(headings, (heading) => [heading, heading] as const),
  ];
  const assign = (assigned: Partial<ColumnRoles>): void =>
    change({ columns: { ...options.columns, ...assigned } });
  const time = roles.time.filter(Boolean);
  // One more than are in use, for a month after a year or a time after a date.
  const parts = [...time, ''].slice(0, 4);
  return (
    <div className="pairs">
      {parts.map((heading, i) => (
        <Select
          key={i}
          label={i === 0 ? 'Time column' : `Time, part ${i + 1}`}
          value={heading}
          options={choices}
          onChange={(heading) => assign({ time: parts.with(i, heading).filter(Boolean) })}
        />
      ))}
      {ROLES.map(([role, label]) => (
        <Select
          key={role}
          label={label}
          value={roles[role]}
          options={choices}
          onChange={(heading) => assign({ [role]: heading })}
        />
      ))}
    </div>
  );
}

export function TableFields({
  options,
  change,
  table,
}: Draft & { table: TableGuess | undefined }): ReactElement {
  return (
    <>
      <div className="pairs">
        <Select
          label="Dates like 01/02"
          value={options.dateOrder}
          onChange={(dateOrder) => change({ dateOrder })}
          options={[
            [undefined, 'work it out'],
            ['dmy', 'day first'],
            ['mdy', 'month first'],
          ]}
        />
        <Select
          label="Decimal mark"
          value={options.decimal}
          onChange={(decimal) => change({ decimal })}
          options={[
            [undefined, 'work it out'],
            ['point', 'point: 1.5'],
            ['comma', 'comma: 1,5'],
          ]}
        />
        <Select
          label="The sites are"
          value={options.layout}
          onChange={(layout) => change({ layout })}
          options={[
            [undefined, 'work it out'],
            ['grid', 'a grid'],
            ['stations', 'stations'],
          ]}
        />
        <TextInput
          label="Encoding"
          example="windows-1251"
          initial={options.encoding}
          onChange={(encoding) => change({ encoding })}
        />
        {table && table.sheets.length > 1 && (
          <Select
            label="Sheet"
            value={options.sheet}
            onChange={(sheet) => change({ sheet, columns: undefined, variable: undefined })}
            options={[
              [undefined, 'the first'],
              ...table.sheets.map((name) => [name, name] as const),
            ]}
          />
        )}
      </div>
      {table && <ColumnFields {...{ options, change, table }} />}
    </>
  );
}
