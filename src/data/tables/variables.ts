/** The names of the variables of tables that are opened together, so that one name means the same in each. */
import { Question } from '../dataset';
import { namesAsked, type ReadOptions } from '../options';
import { someOf } from '../refusal';
import { areAlike } from './body';
import type { Reading } from './groups';
import { wordsOf } from './hints';
import { requireAtMost } from './limits';
import type { Series } from './records';

export interface Named extends Pick<Series, 'each'> {
  name: string;
  units: string;
}

const unitsIn = (heading: string): string =>
  /[([]([^)\]]*)[)\]]$/.exec(heading.slice(-100))?.[1] ?? '';

/** Whether the files are about different sites, as against different variables at the same sites. */
function areDisjoint(readings: Reading[]): boolean {
  const owners = new Map<string, string>();
  return readings.every(({ records: { ids, series } }) =>
    ids.every((id) => {
      if (!owners.has(id)) owners.set(id, series[0].heading);
      return owners.get(id) === series[0].heading;
    }),
  );
}

/** Gives one heading to the columns that each site's file heads in its own way. */
function unifyHeadings(readings: Reading[], options: ReadOptions): void {
  const headingsOf = ({ records }: Reading): string[] =>
    records.series.map(({ heading }) => heading);
  const leads = readings.map((reading) => headingsOf(reading)[0]);
  if (new Set(leads).size === 1) return;
  const chosen = leads.every((lead) => options.columns?.values?.includes(lead));
  if (!chosen && !areDisjoint(readings)) return;
  const model =
    readings.find((reading) => headingsOf(reading).includes(options.variable ?? '')) ?? readings[0];
  const names = headingsOf(model);
  // Headings that are all different, and have nothing in common, are the sites' own names.
  const words = leads.flatMap((lead) => [...new Set(wordsOf(lead))]);
  const own = leads.length > 2 && new Set(words).size === words.length;
  const shared = new Set(leads.filter((lead, i) => leads.indexOf(lead) < i));
  const renamed = new Set<string>();
  for (const reading of readings) {
    const present = headingsOf(reading);
    for (const series of reading.records.series) {
      const { heading } = series;
      if (names.includes(heading)) continue;
      const leading = (chosen || own) && heading === present[0];
      const ownSite = chosen || !shared.has(heading) || /^\d/.test(heading);
      const name = names.find(
        (other, k) =>
          !present.includes(other) &&
          unitsIn(other) === unitsIn(heading) &&
          (leading ? k === 0 : ownSite && areAlike(other, heading)),
      );
      if (name === undefined) continue;
      renamed.add(name).add(heading);
      series.heading = name;
    }
  }
  if (renamed.size > 0)
    readings[0].records.notes.push(
      `Each site’s file heads its values in its own way, and ${someOf([...renamed])} are taken to be the same variable.`,
    );
}

/** For each reading, its variables, the best first. Those named in rows are in every reading, if only as missing. */
export function variablesOf(readings: Reading[], options: ReadOptions): Named[][] {
  unifyHeadings(readings, options);
  const asked = namesAsked(options);
  const kinds = [
    ...new Set(readings.flatMap(({ records }) => records.series.map(({ kind }) => kind))),
  ].filter(Boolean);
  requireAtMost('variables', kinds.length);
  return readings.map(({ table, columns, records: { series, notes } }) => {
    const byKind = series[0].kind !== '' && (kinds.length > 1 || asked.includes(kinds[0]));
    if (!byKind)
      return series.map(({ heading, each }) => ({ name: heading, units: unitsIn(heading), each }));
    const where =
      columns.variable.length > 0
        ? `its column "${table.headings[columns.variable[0]]}"`
        : 'the row above its headings';
    const headings = [...new Set(series.map(({ heading }) => heading))];
    if (!kinds.includes(options.variable ?? '') && headings.includes(options.variable ?? ''))
      throw new Question(
        `${table.name} cannot be read: "${options.variable}" holds several variables, which ${where} names, so choose one of ${someOf(
          kinds.map((kind) =>
            options.variable === headings[0] ? kind : `${kind}: ${options.variable}`,
          ),
          12,
        )} (--variable).`,
        { topic: 'table' },
      );
    if (asked.length === 0)
      notes.push(
        `The table holds several variables, which ${where} names: ${someOf(kinds, 12)} (--variable).`,
      );
    const present = new Map(series.map(({ heading, kind, each }) => [`${kind}: ${heading}`, each]));
    const unlikely = (columns.unlikely ?? []).map((index) => table.headings[index]);
    // Every kind under every column would be too many to choose from.
    const few = kinds.length * (headings.length - unlikely.length) <= 60;
    return headings.flatMap((heading, k) =>
      kinds
        .map((kind) => ({
          name: k === 0 ? kind : `${kind}: ${heading}`,
          units: unitsIn(kind) || unitsIn(heading),
          each: present.get(`${kind}: ${heading}`) ?? ((): Promise<void> => Promise.resolve()),
        }))
        .filter(
          ({ name }) => k === 0 || (few && !unlikely.includes(heading)) || asked.includes(name),
        ),
    );
  });
}
