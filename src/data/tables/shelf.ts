/** Sorts the sheets of all the files into tables of values and a table of sites. */
import { about } from '../about';
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { guessColumns } from './columns';
import { isPlaced } from './key-columns';

import type { Excerpt } from './options';
import { sampleOf, type Sheet } from './sheet';
import { looksLikeSites } from './site-tables';
import { contentOf, rawExcerpt, type Table, tableIn } from './table';

/** A sheet in which no table was found. That matters only if it is the one to be read. */
export interface Failure {
  error: unknown;
  excerpt: Excerpt;
}

interface Entry {
  source: ByteSource;
  sheet: Sheet;
  found: Table | Failure;
}

export const isTable = (found: Table | Failure): found is Table => 'sheet' in found;

export const titleOf = (source: ByteSource, sheet: Sheet): string =>
  sheet.name ? `${source.name}, ${sheet.name}` : source.name;

/** The rows that are kept to guess from, in all. */
const SAMPLE_ROWS = 8000;

async function look(
  source: ByteSource,
  given: Sheet,
  most: number,
  separator?: string,
  headingLine?: number,
): Promise<Entry> {
  const [sheet, sample] = await about(source.name, async () => {
    const split = (separator && given.splitBy?.(separator)) || given;
    return [split, await sampleOf(split)] as const;
  });
  try {
    return { source, sheet: given, found: tableIn(source.name, sheet, sample, headingLine, most) };
  } catch (error) {
    const excerpt = rawExcerpt(titleOf(source, sheet), sheet, sample);
    return { source, sheet: given, found: { error, excerpt } };
  }
}

/** Without being told, from what the tables look like. */
function likelySites(entries: Entry[], others: number): Entry[] {
  const tables = entries.flatMap((entry) =>
    isTable(entry.found) ? [{ entry, table: entry.found, look: looksLikeSites(entry.found) }] : [],
  );
  // Where every file looks like a list of sites, each holds the values of one time.
  const files = new Set(entries.map(({ source }) => source)).size;
  if (
    files > 1 &&
    files === entries.length &&
    tables.length === files &&
    tables.every(({ look }) => look) &&
    others === 0
  )
    return [];
  const undated = tables.filter(({ look }) => look === 'undated');
  if (undated.length > 0) return undated.map(({ entry }) => entry);
  const dated = tables.filter(({ look }) => look === 'dated');
  const lacksPositions = ({ table, look }: (typeof tables)[number]): boolean => {
    if (look) return false;
    const columns = guessColumns(contentOf([table], {}), table, {}, () => false);
    return !isPlaced({ ...columns, site: [] });
  };
  return dated.length === 1 && (others > 0 || tables.some(lacksPositions)) ? [dated[0].entry] : [];
}

export interface Shelf {
  /** One for each file that has values. `sheets` are the names that could have been chosen. */
  values: { source: ByteSource; found: Table | Failure; sheets: string[] }[];
  sites?: { source: ByteSource; found: Table | Failure };
  notes: string[];
}

/** `others` counts the files that are not tables. */
export async function shelve(
  books: Map<ByteSource, Sheet[]>,
  options: ReadOptions,
  others: number,
): Promise<Shelf> {
  const { siteTable, siteSeparator, siteHeadingLine, separator, headingLine } = options;
  const most = Math.max(64, SAMPLE_ROWS / books.size);
  const isNamed = (source: ByteSource, sheet: Sheet): boolean =>
    Boolean(siteTable) &&
    [titleOf(source, sheet), sheet.name, source.name.replace(/.*[/\\]/, '')].includes(
      siteTable ?? '',
    );
  const entries: Entry[] = [];
  for (const [source, sheets] of books) {
    for (const sheet of sheets) entries.push(await look(source, sheet, most));
  }
  const flagged = entries.filter(({ source }) => source.listsSites);
  let listing = siteTable ? entries.filter(({ source, sheet }) => isNamed(source, sheet)) : flagged;
  if (siteTable && listing.length === 0)
    throw new Question(`None of the tables is called "${siteTable}" (--site-table).`, {
      topic: 'table',
    });
  const told = listing.length > 0;
  if (!told && siteTable !== '') listing = likelySites(entries, others);
  const sites = told
    ? (listing.find(({ found }) => isTable(found) && looksLikeSites(found)) ??
      listing.find(({ found }) => isTable(found)) ??
      listing[0])
    : listing.at(-1);
  const notes =
    !told && sites && listing.length > 1
      ? [
          `Of ${listing.length} tables that list sites, ${titleOf(sites.source, sites.sheet)} is used (--site-table).`,
        ]
      : [];

  const values: Shelf['values'] = [];
  for (const source of books.keys()) {
    const own = entries.filter(
      (entry) => entry.source === source && !source.listsSites && !listing.includes(entry),
    );
    if (own.length === 0) continue;
    const usable = own.filter(({ found }) => isTable(found) || found.excerpt.rows.length > 0);
    const sheets = usable.map(({ sheet }) => sheet.name);
    let entry = own.find(({ sheet }) => sheet.name === options.sheet);
    if (!entry && options.sheet !== undefined && usable.length > 1)
      throw new Refusal(
        `${source.name} cannot be read: it has no sheet "${options.sheet}", only ${sheets.join(', ')}.`,
      );
    // A sheet of remarks may come first.
    const tables = own.filter(({ found }) => isTable(found));
    entry ??=
      tables.find(({ found }) => isTable(found) && found.header) ??
      tables.at(0) ??
      usable.at(0) ??
      own[0];
    if (!isTable(entry.found) && sites?.source === source && usable.length === 0) continue;
    if (separator || headingLine !== undefined)
      entry = await look(source, entry.sheet, most, separator, headingLine);
    values.push({ source, found: entry.found, sheets });
  }
  return {
    values,
    sites:
      sites && (await look(sites.source, sites.sheet, SAMPLE_ROWS, siteSeparator, siteHeadingLine)),
    notes,
  };
}
