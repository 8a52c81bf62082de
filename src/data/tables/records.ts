/** The three shapes of table, each as values by time and site. */
import { isDate, Question, stepLabels } from '../dataset';
import type { ReadOptions } from '../options';
import { type Columns, isDescriptive } from './columns';
import { isDateText, monthNumber, parseTimes } from './dates';
import { isMissing, isNumber, isNumeric, numberReader } from './numbers';
import { loose, type Positions, positionsIn, someOf } from './positions';
import { columnOf, type Table } from './table';

export type Put = (time: number, site: number, value: number) => void;

export interface Records {
  times: string[];
  ids: string[];
  /** The positions that the table itself gives. */
  positions?: Positions;
  variables: { heading: string; each: (put: Put) => void }[];
}

/** A date spread over several columns is put together first. */
function timesIn(table: Table, time: number[], options: ReadOptions, notes: string[]): string[] {
  if (time.length === 0) return table.rows.map(() => 'step 1');
  const clock = (cell: string): string =>
    cell.includes(':')
      ? cell
      : `${cell.length > 2 ? cell.slice(0, -2) : cell}:${cell.length > 2 ? cell.slice(-2) : '00'}`;
  const cells = table.rows.map((row) => {
    const [first, ...rest] = time.map((index) => row[index]);
    if (rest.length === 0) return first;
    if (first.length > 4) return `${first} ${clock(rest[0])}`;
    const date = [first, monthNumber(rest[0]), ...rest.slice(1, 2)].join('-');
    return rest.length > 2 ? `${date} ${clock(rest[2])}` : date;
  });
  return parseTimes(
    { heading: table.headings[time[0]], cells, placeOf: (row) => `on line ${table.lines[row]}` },
    options,
    notes,
  );
}

const otherColumns = ({ headings }: Table, { time, site, x, y }: Columns): number[] =>
  [...headings.keys()].filter((index) => ![...time, site, x, y].includes(index));

const noValues = (): Question =>
  new Question('none of its columns holds values, so say which is which (--columns)', {
    topic: 'table',
  });

/** One spelling for a site typed in several ways. Two that meet at one time, or differ in position, are two sites. */
function unifySpellings({ ids, x, y }: Positions, times: string[], notes: string[]): void {
  const firstRows = new Map(ids.map((id, row) => [id, row] as const).reverse());
  const groups = new Map<string, string[]>();
  for (const id of new Set(ids)) groups.set(loose(id), [...(groups.get(loose(id)) ?? []), id]);
  for (const spellings of groups.values()) {
    if (spellings.length < 2 || !/\p{L}/u.test(spellings[0])) continue;
    const places = spellings
      .map((id) => firstRows.get(id) ?? 0)
      .map((row) => `${x[row]} ${y[row]}`);
    if (new Set(places).size > 1) continue;
    const rows = [...ids.keys()].filter((row) => spellings.includes(ids[row]));
    if (new Set(rows.map((row) => times[row])).size < rows.length) continue;
    for (const row of rows) ids[row] = spellings[0];
    notes.push(`${someOf(spellings)} are taken to be one site.`);
  }
}

/** A row for each site and time, and a column for each variable. */
function longRecords(
  table: Table,
  columns: Columns,
  options: ReadOptions,
  notes: string[],
): Records {
  const labels = timesIn(table, columns.time, options, notes);
  const times = [...new Set(labels)];
  if (!isDate(times[0])) times.sort((a, b) => Number(a.slice(5)) - Number(b.slice(5)));
  const positions = positionsIn(table, columns, options);
  if (columns.site >= 0) unifySpellings(positions, labels, notes);
  const ids = [...new Set(positions.ids)];
  const numbered = (all: string[], distinct: string[]): Int32Array => {
    const numbers = new Map(distinct.map((label, i) => [label, i]));
    return Int32Array.from(all, (label) => numbers.get(label) ?? 0);
  };
  const [timeOf, siteOf] = [numbered(labels, times), numbered(positions.ids, ids)];
  const seen = new Set<number>();
  const repeats = [...labels.keys()].filter(
    (row) => seen.size === seen.add(timeOf[row] * ids.length + siteOf[row]).size,
  );
  if (2 * repeats.length >= labels.length) {
    throw new Question(
      `line ${table.lines[repeats[0]]} repeats a site and time, as do half of its rows, so keep one variable to a column and say which columns give the time (--columns)`,
      { topic: 'table' },
    );
  }
  if (repeats.length > 0) {
    notes.push(
      `${repeats.length === 1 ? 'One row duplicates' : `${repeats.length} rows duplicate`} an earlier site and time, first on line ${table.lines[repeats[0]]}; the earlier value is kept.`,
    );
  }

  const isEmpty = (index: number): boolean =>
    table.rows.every((cells) => isMissing(cells[index], options));
  const numeric = otherColumns(table, columns).filter(
    (index) => table.headings[index] && isNumeric(table, index, options),
  );
  const unlikely = (index: number): number =>
    Number(isDescriptive(table.headings[index])) + 2 * Number(isEmpty(index));
  const candidates = numeric.toSorted((a, b) => unlikely(a) - unlikely(b));
  if (
    candidates.length === 0 ||
    (isDescriptive(table.headings[candidates[0]]) && !options.variable)
  )
    throw noValues();
  if (
    candidates.filter((index) => unlikely(index) === 0).length > 1 &&
    !(options.variable ?? options.speed)
  ) {
    notes.push(
      `Of several columns of numbers, "${table.headings[candidates[0]]}" is read, but another can be chosen (--variable).`,
    );
  }
  const read = numberReader(
    table,
    [...candidates, ...[columns.x, columns.y].filter((index) => index >= 0)],
    options,
  );
  const variables = candidates.map((index) => ({
    heading: table.headings[index],
    each: (put: Put): void =>
      read(index).forEach((value, row) => put(timeOf[row], siteOf[row], value)),
  }));
  return { times, ids, positions, variables };
}

function matrixVariable(
  table: Table,
  indices: number[],
  options: ReadOptions,
  orient: (put: Put) => Put,
): Records['variables'] {
  if (indices.length === 0) throw noValues();
  const read = numberReader(table, indices, options);
  const each = (put: Put): void =>
    indices.forEach((index, k) => read(index).forEach((value, row) => orient(put)(row, k, value)));
  return [{ heading: 'values', each }];
}

/** A row for each time, and a column for each site. */
function wideRecords(
  table: Table,
  columns: Columns,
  options: ReadOptions,
  notes: string[],
): Records {
  const { headings, rows } = table;
  const others = otherColumns(table, columns);
  const indices = others
    .filter((index) => !isDescriptive(headings[index]) || /^[xy]$/i.test(headings[index]))
    .filter((index) => isNumeric(table, index, options));
  const skipped = others.filter(
    (index) => !indices.includes(index) && columnOf(table, index).some(Boolean),
  );
  if (skipped.length > 0)
    notes.push(
      `Left out, as not the values of a site: ${someOf(skipped.map((index) => headings[index] || `column ${index + 1}`))}.`,
    );
  if (columns.time.length === 0) {
    // With neither times nor numbers, this is just some text.
    if (!indices.some((index) => columnOf(table, index).some(isNumber))) throw noValues();
    if (
      indices.length > 0 &&
      indices.every(
        (index) => /^-?\d+[.,]\d+$/.test(headings[index]) || /^-?\d{1,3}$/.test(headings[index]),
      ) &&
      indices.some((index) => /[.,]/.test(headings[index]))
    ) {
      throw new Question('its first row holds values, so add a row of headings', {
        topic: 'table',
      });
    }
    notes.push(
      'No column of times was found, so the rows are numbered and every column is a site, unless one is chosen (--columns).',
    );
  }
  const ids = indices.map((index) => headings[index]);
  const twice = ids.filter((id, i) => ids.indexOf(id) < i);
  if (twice.length > 0)
    notes.push(`Duplicate headings are kept as separate sites: ${someOf(twice)}.`);
  const times =
    columns.time.length > 0
      ? timesIn(table, columns.time, options, notes)
      : stepLabels(rows.length);
  return { times, ids, variables: matrixVariable(table, indices, options, (put) => put) };
}

/** R puts an X before a heading that starts with a digit. */
const asTime = (heading: string): string => heading.replace(/^x(?=\d)/i, '');

/** The columns headed by a time, in a table with a row for each site. */
export function timeColumnsOf(table: Table, columns: Columns): number[] {
  const others = otherColumns(table, columns);
  const dated = others.filter((index) => isDateText(asTime(table.headings[index])));
  return dated.length > 0
    ? dated
    : others.filter((index) => /^(t|v|x|step)?[ _]?\d+$/i.test(table.headings[index]));
}

function transposedRecords(
  table: Table,
  columns: Columns,
  options: ReadOptions,
  notes: string[],
): Records {
  const indices = timeColumnsOf(table, columns);
  if (indices.length === 0)
    throw new Question(
      'it has no column of times, and its headings are not times either, so say which column is which (--columns)',
      { topic: 'table' },
    );
  const cells = indices.map((index) => asTime(table.headings[index]));
  const times = cells.every(isDateText)
    ? parseTimes({ heading: '', cells, placeOf: () => 'among the headings' }, options, notes)
    : stepLabels(cells.length);
  const positions = positionsIn(table, columns, options);
  const twice = positions.ids.length - new Set(positions.ids).size;
  if (twice > 0)
    notes.push(`${twice} rows duplicate an earlier site, and are kept as separate sites.`);
  const variables = matrixVariable(
    table,
    indices,
    options,
    (put) =>
      (site, time, value): void =>
        put(time, site, value),
  );
  return { times, ids: positions.ids, positions, variables };
}

export function recordsOf(
  table: Table,
  columns: Columns,
  options: ReadOptions,
  notes: string[],
): Records {
  if (columns.time.some((index) => isDateText(table.headings[index])))
    throw new Question('its first row holds values, so add a row of headings', { topic: 'table' });
  if (columns.site < 0 && (columns.x < 0 || columns.y < 0))
    return wideRecords(table, columns, options, notes);
  // Without any times, a row for each site is one field, as in a file for each month.
  const placeOf = (cells: string[]): string =>
    [columns.site, columns.x, columns.y].map((index) => cells[index]).join();
  const isOneField = (): boolean =>
    timeColumnsOf(table, columns).length === 0 &&
    new Set(table.rows.map(placeOf)).size === table.rows.length;
  return (columns.time.length > 0 || isOneField() ? longRecords : transposedRecords)(
    table,
    columns,
    options,
    notes,
  );
}
