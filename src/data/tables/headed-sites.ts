/** The sites of a table that has a column for each. */
import type { ReadOptions } from '../options';
import { someOf } from '../refusal';
import type { Columns } from './columns';
import { coordinatesFrom, type CoordinateText, type Positions } from './positions';
import { eachApart, type Numbering, numberingOf } from './row-times';
import type { Row } from './sheet';
import type { Table } from './table';

export function headedSites(
  table: Table,
  { values }: Columns,
  options: ReadOptions,
  notes: string[],
): [Numbering, Positions?] {
  const { headings, places, groups, header, sheet } = table;
  let ids = values.map((index) => headings[index]);
  let positions: Positions | undefined;
  if (places) {
    const textOf = ({ cells, line }: Row): CoordinateText => ({
      heading: cells.slice(0, values[0]).join(' ').trim(),
      cells: values.map((index) => cells[index] ?? ''),
      lineOf: () => line,
    });
    const coordinates = coordinatesFrom(
      [textOf(places[0]), textOf(places[1])],
      sheet.decimal,
      options,
    );
    if (places.some(({ line }) => line === header?.line))
      ids = ids.map((_, i) => `${coordinates.x[i]}, ${coordinates.y[i]}`);
    positions = { ...coordinates, ids };
    notes.push(`The positions are taken from lines ${places[0].line} and ${places[1].line}.`);
  }
  if (groups) return [numberingOf(ids), positions];
  const seen = new Set<string>();
  const twice = ids.filter((id) => seen.size === seen.add(id).size);
  if (twice.length > 0)
    notes.push(`Duplicate headings are kept as separate sites: ${someOf(twice)}.`);
  return [eachApart(ids), positions];
}
