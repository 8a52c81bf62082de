/** All the tables that are opened together. A table of sites may be among the files, or among a workbook's sheets. */
import { about } from '../about';
import type { Container } from '../cf/container';
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { Refusal, someOf } from '../refusal';
import type { ByteSource } from '../source';
import { arraysOf } from './arrays';
import { type Context, readGroup, type Reading } from './groups';
import { Guesses } from './guesses';
import { Listing } from './listing';
import { withPositions } from './place-arrays';
import type { Sheet } from './sheet';
import { type Failure, isTable, shelve, type Shelf } from './shelf';
import { nameStations } from './station-files';
import type { Table } from './table';
import { type Named, variablesOf } from './variables';

const tableOf = (source: ByteSource, found: Table | Failure): Promise<Table> =>
  about(source.name, () => {
    if (isTable(found)) return found;
    throw found.error;
  });

async function readAll(tables: Table[], context: Context): Promise<Reading[]> {
  const groups = new Map<string, Table[]>();
  for (const table of tables) {
    const key = table.headings.join('\n');
    groups.set(key, [...(groups.get(key) ?? []), table]);
  }
  const readings: Reading[] = [];
  for (const group of groups.values()) readings.push(...(await readGroup(group, context)));
  const single = readings.filter(
    ({ columns, records }) => columns.across !== 'sites' && records.ids.length === 1,
  );
  if (single.length > 0) {
    const [own, records] = [single.map(({ table }) => table), single.map(({ records }) => records)];
    await about(own[0].name, () => nameStations(own, records, context.isListed, context.options));
  }
  return readings;
}

function containerOf(
  reading: Reading,
  variables: Named[],
  notes: string[],
  guesses: Guesses,
  options: ReadOptions,
): Container {
  const { table, columns, records } = reading;
  notes.push(...table.sheet.notes, ...table.notes, ...columns.notes, ...records.notes);
  // A fault in the values shows only when they are loaded.
  const asking = variables.map((variable): Named => ({
    ...variable,
    each: (put) =>
      variable.each(put).catch((error: unknown) => {
        guesses.trying(table, columns);
        throw guesses.attachedTo(error);
      }),
  }));
  const arrays = arraysOf(
    records,
    asking,
    guesses.listing?.positionsFor(records.ids),
    options,
    notes,
  );
  guesses.trying(table, columns);
  return {
    variables: arrays,
    labels: (dimension) =>
      dimension === 'time' ? records.times : dimension === 'station' ? records.ids : undefined,
    covariatesOf: guesses.listing?.covariatesOf,
    notes,
    table: guesses.current(notes),
  };
}

async function openShelf(
  shelf: Shelf,
  guesses: Guesses,
  options: ReadOptions,
  opened: Map<ByteSource, Container>,
): Promise<void> {
  const { values, sites } = shelf;
  if (sites) {
    const listing = new Listing(await tableOf(sites.source, sites.found), options);
    guesses.listing = listing;
    await about(sites.source.name, () => listing.read());
    for (const [source, container] of values.length === 0 ? opened : []) {
      const placed = await about(source.name, () => withPositions(container, listing));
      opened.set(source, placed);
    }
  }
  const tables: Table[] = [];
  for (const { source, found } of values) {
    guesses.trying(found);
    tables.push(await tableOf(source, found));
  }
  const { listing } = guesses;
  const readings = await readAll(tables, {
    options,
    isListed: listing?.has ?? ((): boolean => false),
    trying: guesses.trying,
  });
  if (readings.length === 0) return;
  if (listing && !readings.some(({ records }) => records.ids.some(listing.has))) {
    const { table, records } = readings[0];
    throw new Question(
      `${table.name} cannot be read: none of its sites, such as ${someOf(records.ids)}, is in the table of sites (--columns, --site-columns).`,
      { topic: 'table' },
    );
  }
  listing?.match(readings.flatMap(({ records }) => records.ids));
  const variables = variablesOf(readings, options);
  for (const [i, reading] of readings.entries()) {
    const { source, sheets } = values[tables.indexOf(reading.table)];
    const notes = [...shelf.notes];
    if (sheets.length > 1 && !options.sheet)
      notes.push(
        `The sheet "${reading.table.sheet.name}" is read, but another can be chosen (--sheet).`,
      );
    opened.set(
      source,
      await about(source.name, () => containerOf(reading, variables[i], notes, guesses, options)),
    );
  }
}

/** Adds them to `opened`, which has the other files. */
export async function openBooks(
  books: Map<ByteSource, Sheet[]>,
  options: ReadOptions,
  opened: Map<ByteSource, Container>,
): Promise<void> {
  const shelf = await shelve(books, options, opened.size);
  if (shelf.values.length + opened.size === 0) {
    throw new Refusal(
      `${[...books.keys()][0].name} lists sites but no values over time, so open it together with the table of values.`,
    );
  }
  const guesses = new Guesses(books, shelf, options);
  await openShelf(shelf, guesses, options, opened).catch((error: unknown) => {
    throw guesses.attachedTo(error);
  });
}
