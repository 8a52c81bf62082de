/** Where a table's sites are: from its own columns or a table of sites, and whether on a grid. */
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import { type Columns, keyOf, LONGITUDE } from './columns';
import { numberReader } from './numbers';
import { columnOf, type Table } from './table';

export interface Positions {
  ids: string[];
  x: Float64Array;
  y: Float64Array;
  /** "degrees" for longitude and latitude. */
  unit: string;
  notes: string[];
}

/** One entry for each row of `table`. Without a column of ids, a position is its own id. */
export function positionsIn(table: Table, columns: Columns, options: ReadOptions): Positions {
  const placed = columns.x >= 0 && columns.y >= 0;
  const read = numberReader(table, placed ? [columns.x, columns.y] : [], options);
  const [x, y] = [columns.x, columns.y].map((index) =>
    placed ? read(index) : new Float64Array(table.rows.length).fill(NaN),
  );
  const heading = table.headings[columns.x] ?? '';
  const notes: string[] = [];
  let unit = /(?:[^a-z]|^[xy])(km|m)\W*$/i.exec(heading)?.[1].toLowerCase() ?? '';
  if (placed && LONGITUDE.test(keyOf(heading))) {
    const impossible = x.findIndex((lon, i) => Math.abs(lon) > 360 || Math.abs(y[i]) > 90);
    if (impossible < 0) unit = 'degrees';
    else
      notes.push(
        `${x[impossible]}, ${y[impossible]} on line ${table.lines[impossible]} cannot be a longitude and latitude, so the coordinates are taken as planar.`,
      );
  }
  const ids =
    columns.site >= 0 && table.rows.some((cells) => cells[columns.site])
      ? columnOf(table, columns.site)
      : Array.from(x, (east, i) => (Number.isNaN(east + y[i]) ? '' : `${east}, ${y[i]}`));
  const blank = ids.indexOf('');
  if (blank >= 0)
    throw new Refusal(`line ${table.lines[blank]} does not say which site it is about`);
  return { ids, x, y, unit, notes };
}

/** An id without what typing, spreadsheets and R change: case, punctuation, leading zeros, an X before digits. */
export const loose = (id: string): string =>
  id
    .normalize('NFD')
    .toLowerCase()
    .replace(/^x?0*(?=\d)|\.0+$/g, '')
    .replace(/[^\p{L}\p{N}]/gu, '');

/**
 * The positions of `ids` according to `listed`.
 * An id that matches none exactly may still match one alone `loose`ly.
 */
export function positionsOf(ids: string[], listed: Positions): Positions {
  const exact = new Map<string, number>();
  const alike = new Map<string, number>();
  const moved = new Set<string>();
  listed.ids.forEach((id, i) => {
    const first = exact.get(id);
    if (first !== undefined && !Number.isNaN(listed.x[first])) {
      if (Math.abs(listed.x[i] - listed.x[first]) + Math.abs(listed.y[i] - listed.y[first]) > 0)
        moved.add(id);
      return;
    }
    exact.set(id, i);
    alike.set(loose(id), first === undefined && alike.has(loose(id)) ? -1 : i);
  });
  const rows = ids.map((id) => exact.get(id) ?? alike.get(loose(id)) ?? -1);
  const [x, y] = [listed.x, listed.y].map((axis) =>
    Float64Array.from(rows, (row) => (row < 0 ? NaN : axis[row])),
  );
  const notes = [...listed.notes];
  if (moved.size > 0)
    notes.push(`More than one position is given for ${someOf([...moved])}, and the first is used.`);
  const places = new Set<string>();
  const doubled = ids.filter(
    (_, i) => !Number.isNaN(x[i]) && places.size === places.add(`${x[i]} ${y[i]}`).size,
  );
  if (doubled.length > 0)
    notes.push(`Duplicate positions are kept as separate sites: ${someOf(doubled)}.`);
  return { ids, x, y, unit: listed.unit, notes };
}

export const someOf = (names: string[]): string =>
  names
    .slice(0, 3)
    .map((name) => `"${name}"`)
    .join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '');

export interface LatticeAxis {
  centres: Float64Array;
  /** For each site. */
  indices: Int32Array;
}

/** Rows or columns that no site occupies are filled in. Undefined if the steps are not regular. */
function regularAxis(values: Float64Array): LatticeAxis | undefined {
  const distinct = Float64Array.from(new Set(values)).sort();
  const span = distinct[distinct.length - 1] - distinct[0];
  const least = distinct.reduce(
    (step, value, i) => (i > 0 ? Math.min(step, value - distinct[i - 1]) : step),
    span,
  );
  const counts = distinct.map((value, i) =>
    i > 0 ? Math.round((value - distinct[i - 1]) / least) : 0,
  );
  const steps = counts.reduce((sum, count) => sum + count, 0);
  const indexOf = (value: number): number => ((value - distinct[0]) / span) * steps;
  if (
    !(steps < 4 * distinct.length) ||
    distinct.some((value) => !(Math.abs(indexOf(value) - Math.round(indexOf(value))) < 0.1))
  )
    return undefined;
  const centres = Float64Array.from({ length: steps + 1 }, (_, i) =>
    Number((distinct[0] + (i * span) / steps).toPrecision(12)),
  );
  for (const value of distinct) centres[Math.round(indexOf(value))] = value;
  return { centres, indices: Int32Array.from(values, (value) => Math.round(indexOf(value))) };
}

function occupiedAxis(values: Float64Array): LatticeAxis {
  const centres = Float64Array.from(new Set(values)).sort();
  const indexOf = new Map(Array.from(centres, (value, i) => [value, i]));
  return { centres, indices: Int32Array.from(values, (value) => indexOf.get(value) ?? 0) };
}

/** The grid that the sites lie on, if they fill a quarter of a regular one or all of an uneven one. */
export function latticeOf(
  { x, y }: Positions,
  layout: ReadOptions['layout'],
): [LatticeAxis, LatticeAxis] | undefined {
  if (layout === 'stations') return undefined;
  const regular = [regularAxis(x), regularAxis(y)];
  const [across, up] = [regular[0] ?? occupiedAxis(x), regular[1] ?? occupiedAxis(y)];
  const cells = new Set(
    Array.from(across.indices, (column, i) => up.indices[i] * across.centres.length + column),
  );
  const possible = cells.size === x.length && x.every((east, i) => !Number.isNaN(east + y[i]));
  const share = x.length / (across.centres.length * up.centres.length);
  const telling = Math.min(across.centres.length, up.centres.length) > 1 && x.length >= 4;
  if (
    possible &&
    (layout === 'grid'
      ? share > 0.01
      : telling && (share === 1 || (regular.every(Boolean) && share >= 0.25 && x.length >= 12)))
  )
    return [across, up];
  if (layout === 'grid') throw new Refusal('its sites do not lie on a grid');
  return undefined;
}
