/** A table of values, with an optional table of sites, as the arrays that a NetCDF file would hold. */
import {
  type Container,
  coordinateVariable,
  product,
  stridesOf,
  type Variable,
} from '../cf/container';
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import { guessColumns, rolesOf } from './columns';
import type { TableGuess } from './options';
import { latticeOf, type Positions, positionsIn, positionsOf, someOf } from './positions';
import { type Records, recordsOf, timeColumnsOf } from './records';
import { type Sheet, type Table, tableIn } from './table';

export interface SitesSheet {
  sheet: Sheet;
  read: (options: ReadOptions) => Positions;
}

/** Enough rows to tell what kind of table a sheet holds. */
const GLANCE = 400;

function glanceAt(sheet: Sheet): Table | undefined {
  try {
    return tableIn({ ...sheet, rows: sheet.rows.slice(0, GLANCE) });
  } catch {
    // Opening it in earnest gives the reason.
    return undefined;
  }
}

/** The first sheet with one row for each site, positions, and no values over time. */
export function findSites(sheets: Sheet[]): SitesSheet | undefined {
  for (const sheet of sheets) {
    const table = glanceAt(sheet);
    if (!table) continue;
    const guessed = guessColumns(table, {});
    const columns = {
      ...guessed,
      site:
        guessed.site < 0
          ? table.headings.findIndex((_, i) => i !== guessed.x && i !== guessed.y)
          : guessed.site,
    };
    const distinct = (indices: number[]): number =>
      new Set(table.rows.map((cells) => indices.map((i) => cells[i]).join())).size;
    // A column of dates here is when each station opened, and not one time shared by a field.
    const timeless =
      columns.time.length === 0 ||
      (guessed.site >= 0 && table.headings[columns.time[0]].match(/start|open|from|begin|since/i));
    if (columns.x < 0 || columns.site < 0 || !timeless || timeColumnsOf(table, columns).length > 1)
      continue;
    if (distinct([columns.site]) > table.rows.length / 2)
      return { sheet, read: (options) => positionsIn(tableIn(sheet), columns, options) };
  }
  return undefined;
}

/** `indicesOf` gives a site's index along each spatial dimension. */
function variablesOf(
  records: Records,
  space: Map<string, number>,
  indicesOf: (site: number) => number[],
): Variable[] {
  const shape = [records.times.length, ...space.values()];
  return records.variables.map(({ heading, each }) => ({
    name: heading,
    dimensions: ['time', ...space.keys()],
    shape,
    attributes: new Map([['units', /[([]([^)\]]*)[)\]]$/.exec(heading)?.[1] ?? '']]),
    chunks: shape,
    read(start, count): Float32Array {
      const strides = stridesOf(count);
      const offsetOf = (indices: number[], first: number): number =>
        indices.reduce((sum, index, k) => {
          const offset = index - start[first + k];
          return offset >= 0 && offset < count[first + k] ? sum + offset * strides[first + k] : NaN;
        }, 0);
      const [byTime, bySite] = [
        records.times.map((_, t) => offsetOf([t], 0)),
        records.ids.map((_, site) => offsetOf(indicesOf(site), 1)),
      ];
      const out = new Float32Array(product(count)).fill(NaN);
      each((time, site, value) => {
        const at = byTime[time] + bySite[site];
        if (Number.isNaN(out[at])) out[at] = value;
      });
      return out;
    },
  }));
}

function arraysOf(
  records: Records,
  listed: Positions | undefined,
  options: ReadOptions,
  notes: string[],
): Variable[] {
  const { ids } = records;
  const located = records.positions?.x.some(Number.isFinite) ? records.positions : undefined;
  const none = { ids: [], x: new Float64Array(0), y: new Float64Array(0), unit: '', notes: [] };
  const positions = positionsOf(ids, listed ?? located ?? none);
  notes.push(...positions.notes);
  const unplaced = ids.filter((_, i) => Number.isNaN(positions.x[i] + positions.y[i]));
  if (unplaced.length === ids.length && listed)
    throw new Refusal(`none of its sites, such as ${someOf(ids)}, is in the table of sites`);
  if (unplaced.length === ids.length)
    notes.push(
      'The sites have no positions, so add a table of them with a column each for id, longitude and latitude (--sites).',
    );
  else if (unplaced.length > 0) notes.push(`No position is known for ${someOf(unplaced)}.`);

  const units =
    positions.unit === 'degrees'
      ? ['degrees_east', 'degrees_north']
      : [positions.unit, positions.unit];
  const lattice = latticeOf(positions, options.layout);
  if (!lattice) {
    return [
      ...variablesOf(records, new Map([['station', ids.length]]), (site) => [site]),
      ...(['x', 'y'] as const).map((axis, k) =>
        coordinateVariable(axis, 'station', units[k], positions[axis]),
      ),
    ];
  }
  const [across, up] = lattice;
  if (!options.layout && !located)
    notes.push(
      'The sites lie on a grid and are treated as one, unless they are declared to be stations (--layout).',
    );
  const space = new Map([
    ['y', up.centres.length],
    ['x', across.centres.length],
  ]);
  return [
    ...variablesOf(records, space, (site) => [up.indices[site], across.indices[site]]),
    ...['x', 'y'].map((axis, k) => coordinateVariable(axis, axis, units[k], lattice[k].centres)),
  ];
}

function chooseSheet(sheets: Sheet[], wanted: string | undefined): Sheet {
  if (wanted === undefined || sheets.length === 1) return sheets.find(glanceAt) ?? sheets[0];
  const sheet = sheets.find(({ name }) => name === wanted);
  if (!sheet)
    throw new Refusal(
      `it has no sheet "${wanted}", only ${sheets.map(({ name }) => name).join(', ')}`,
    );
  return sheet;
}

export function openTable(
  sheets: Sheet[],
  listed: Positions | undefined,
  options: ReadOptions,
): Container {
  const sheet = chooseSheet(sheets, options.sheet);
  const table = tableIn(sheet);
  const notes = [...table.notes];
  if (sheets.length > 1 && !options.sheet)
    notes.push(`The sheet "${sheet.name}" is read, but another can be chosen (--sheet).`);
  const guessFor = (reading: ReadOptions): TableGuess => ({
    headings: table.headings,
    roles: rolesOf(table, guessColumns(table, reading)),
    sheets: sheets.map(({ name }) => name),
  });
  try {
    const records = recordsOf(table, guessColumns(table, options), options, notes);
    const labels = (dimension: string): string[] =>
      dimension === 'time' ? records.times : records.ids;
    return {
      variables: arraysOf(records, listed, options, notes),
      labels,
      notes,
      table: guessFor(options),
    };
  } catch (error) {
    if (error instanceof Question)
      error.about = { topic: 'table', table: guessFor({ ...options, columns: undefined }) };
    throw error;
  }
}
