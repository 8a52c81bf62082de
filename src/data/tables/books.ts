/** All the tables that are opened together. A table of sites may be among the files, or among a workbook's sheets. */
import { about } from '../about';
import type { Container } from '../cf/container';
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { findSites, openTable } from './open';
import type { Sheet } from './table';

/** Adds them to `opened`, which has the other files. */
export async function openBooks(
  books: Map<ByteSource, Sheet[]>,
  options: ReadOptions,
  opened: Map<ByteSource, Container>,
): Promise<void> {
  const found = [...books].map(([source, sheets]) => ({
    source,
    sheets,
    sites: findSites(sheets),
  }));
  // Where every table looks like a list of sites, each holds the values of one time.
  if (found.length > 1 && found.every(({ sheets, sites }) => sites && sheets.length === 1)) {
    for (const book of found) book.sites = undefined;
  }
  const listing = found.findLast(({ sites }) => sites);
  const withValues = found.filter(({ sheets, sites }) =>
    sheets.some((sheet) => sheet !== sites?.sheet),
  );
  if (withValues.length + opened.size === 0) {
    throw new Refusal(
      `${found[0].source.name} lists sites but no values over time, so open it together with the table of values.`,
    );
  }
  if (withValues.length === 0)
    throw new Refusal(`${found[0].source.name} lists sites, which go only with a table of values.`);
  const positions =
    listing && (await about(listing.source.name, () => listing.sites?.read(options)));
  for (const { source, sheets, sites } of withValues) {
    const valueSheets = sheets.filter((sheet) => sheet !== sites?.sheet);
    opened.set(source, await about(source.name, () => openTable(valueSheets, positions, options)));
  }
}
