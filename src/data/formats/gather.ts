/** Opens each of the files that were given, and the data in each archive or folder. */
import { about } from '../about';
import { baseName, type Container } from '../cf/container';
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import { type ByteSource, leadOf } from '../source';
import type { Sheet } from '../tables/table';
import { expand, type Found } from './archives/expand';
import {
  isNamedAsDocument,
  isSidecar,
  mayBeTable,
  type Sidecars,
  sidecarsAmong,
} from './companions';
import { foreignReason } from './foreign';
import { openKnown, openOther } from './open';

const NAMED = 6;

function listed(files: ByteSource[]): string {
  const names = files.slice(0, NAMED).map(({ name }) => baseName(name));
  if (files.length > NAMED) names.push(`${files.length - NAMED} more`);
  return new Intl.ListFormat('en-GB').format(names);
}

const isGridded = ({ variables }: Container): boolean =>
  variables.some(({ shape }) => shape.length >= 3);

/** What became of the files that no reader knew by their first bytes. */
interface Others {
  tables: ByteSource[];
  /** Data of a format that is not read. */
  foreign: ByteSource[];
  passed: ByteSource[];
}

/** A file that the user chose is taken for a table, to be refused if it is none. */
function kindOf({ source, member }: Found, sidecars: Sidecars, alone: boolean): keyof Others {
  if (!member && (alone || source.listsSites || !isNamedAsDocument(source.name))) return 'tables';
  if (foreignReason(source, leadOf(source), sidecars)) return 'foreign';
  return mayBeTable(source) ? 'tables' : 'passed';
}

function nothingToRead(sources: ByteSource[], passed: ByteSource[]): Refusal {
  if (sources.every(({ name }) => isSidecar(name)))
    return new Refusal(
      `${sources[0].name} only describes another file, so open it together with that file.`,
    );
  return new Refusal(
    `${sources[0].name} cannot be read: it holds no data of a known format${passed.length > 0 ? `, only ${listed(passed)}` : ''}.`,
  );
}

/** Adds to `opened` as it goes, so that the caller can close them all, whatever happens. */
export async function openAll(
  sources: ByteSource[],
  options: ReadOptions,
  opened: Map<ByteSource, Container>,
): Promise<void> {
  const found = await expand(sources);
  const lookUp = sidecarsAmong(found.map(({ source }) => source));
  const used = new Set<string | undefined>();
  const sidecars: Sidecars = (source, extension) => {
    const sidecar = lookUp(source, extension);
    used.add(sidecar?.name);
    return sidecar;
  };

  const books = new Map<ByteSource, Sheet[]>();
  const others: Others = { tables: [], foreign: [], passed: [] };
  for (const file of found) {
    const { source, store } = file;
    await about(source.name, async () => {
      if (!store && isSidecar(source.name)) return others.passed.push(source);
      const content = await openKnown(file, sidecars);
      if (Array.isArray(content) && file.member && isNamedAsDocument(source.name))
        return others.passed.push(source);
      if (Array.isArray(content)) return books.set(source, content);
      if (content) return opened.set(source, content);
      return others[kindOf(file, sidecars, found.length === 1)].push(source);
    });
  }

  // A table that came packed with grids describes them, and could not be joined to them.
  const gridded = opened.size > 0 && [...opened.values()].every(isGridded);
  const members = new Set(found.filter(({ member }) => member).map(({ source }) => source));
  const isAside = (source: ByteSource): boolean =>
    gridded && members.has(source) && !source.listsSites;
  const aside = [...books.keys(), ...others.tables].filter(isAside);
  for (const source of aside) books.delete(source);
  const tables = others.tables.filter((source) => !isAside(source));
  const { foreign, passed } = others;
  // Opening it gives the refusal that names its format.
  if (opened.size + books.size + tables.length === 0) tables.push(...foreign.slice(0, 1));
  for (const source of tables) {
    const content = await about(source.name, () => openOther(source, sidecars, options));
    if (Array.isArray(content)) books.set(source, content);
    else opened.set(source, content);
  }
  if (opened.size + books.size === 0) throw nothingToRead(sources, passed);
  if (books.size > 0) {
    const place = new Map(found.map(({ source }, i) => [source, i]));
    const ordered = [...books].sort(([a], [b]) => Number(place.get(a)) - Number(place.get(b)));
    await (await import('../tables/books')).openBooks(new Map(ordered), options, opened);
  }

  const reasons: [string, ByteSource[]][] = [
    ['as not data', passed.filter(({ name }) => !used.has(name))],
    ['as tables beside grids', aside],
    ['as data of a format that is not read', foreign],
  ];
  const notes = reasons
    .filter(([, files]) => files.length > 0)
    .map(([reason, files]) => `Passed over ${reason}: ${listed(files)}.`);
  if (notes.length > 0)
    for (const container of opened.values())
      container.notes = [...(container.notes ?? []), ...notes];
}
