/** Sorts a file's fields into variables, each by time, member and level. */
import type { Field } from './field';
import { gridKey } from './grids';

export interface Series {
  name: string;
  /** One of its fields, for what they all share. */
  first: Field;
  times: number[];
  members: number[];
  levels: string[];
  fieldAt: (time: number, member: number, level: string) => Field | undefined;
}

const levelText = ({ level }: Field): string => level.values.join('-');

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

const ascending = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

/** The parameter's name, and its surface or statistic too where the file has several. */
function namesOf(firsts: Field[]): string[] {
  const alike = groupBy(firsts, ({ parameter }) => parameter.name);
  const kinds = new Map(
    Array.from(alike, ([name, fields]) => [name, groupBy(fields, ({ level }) => level.kind)]),
  );
  const counts = new Map<string, number>();
  return firsts.map(({ parameter, level, statistic }) => {
    const surfaces = kinds.get(parameter.name);
    const name = [
      parameter.name,
      Number(surfaces?.size) > 1 && level.kind,
      Number(surfaces?.get(level.kind)?.length) > 1 && statistic,
    ]
      .filter(Boolean)
      .join('_');
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count > 1 ? `${name}_${count}` : name;
  });
}

const NOTES = {
  repeated: (names: string): string =>
    `Some times of ${names} are given more than once, and the shortest forecast of each is used.`,
  running: (names: string): string =>
    `The values of ${names} are running totals from the start of each forecast, not amounts for each step.`,
  uneven: (names: string): string =>
    `The values of ${names} are taken over intervals of unequal length, each dated by its end.`,
};

function quirkOf(fields: Field[]): keyof typeof NOTES | undefined {
  const [{ statistic, parameter }] = fields;
  const adds = statistic === 'accum' || (!statistic && parameter.accumulates);
  const beginning = (field: Field): number => (statistic ? field.start : field.reference);
  const sums = fields.filter((field) => field.end > beginning(field));
  const spans = new Set(sums.map((field) => `${beginning(field)} ${field.end}`));
  const overlap = new Set(sums.map(beginning)).size < spans.size;
  if (adds && overlap && sums.every((field) => beginning(field) === field.reference))
    return 'running';
  // Months differ by a tenth.
  const lengths = ascending(sums.map((field) => field.end - beginning(field)));
  return (adds || statistic) && lengths[lengths.length - 1] > 1.2 * lengths[0]
    ? 'uneven'
    : undefined;
}

export function seriesOf(fields: Field[], notes: string[]): Series[] {
  const grids = new Map(
    Array.from(new Set(fields.map(({ geometry }) => geometry)), (grid) => [grid, gridKey(grid)]),
  );
  const keyOf = ({ parameter, level, statistic, geometry }: Field): string =>
    [parameter.name, parameter.units, level.kind, statistic, grids.get(geometry)].join('|');
  const groups = [...groupBy(fields, keyOf).values()];
  const names = namesOf(groups.map(([first]) => first));
  const quirks: [keyof typeof NOTES, string][] = [];
  const series = groups.map((group, i): Series => {
    const slots = new Map<string, Field>();
    for (const field of group.toSorted((a, b) => b.reference - a.reference || b.start - a.start)) {
      const slot = `${field.end} ${field.member} ${levelText(field)}`;
      if (!slots.has(slot)) slots.set(slot, field);
    }
    if (slots.size < group.length) quirks.push(['repeated', names[i]]);
    const quirk = quirkOf([...slots.values()]);
    if (quirk) quirks.push([quirk, names[i]]);
    return {
      name: names[i],
      first: group[0],
      times: ascending(group.map(({ end }) => end)),
      members: ascending(group.map(({ member }) => member)),
      levels: [...new Set(group.map(levelText))],
      fieldAt: (time, member, level) => slots.get(`${time} ${member} ${level}`),
    };
  });
  for (const affected of groupBy(quirks, ([quirk]) => quirk).values())
    notes.push(NOTES[affected[0][0]](affected.map(([, name]) => `"${name}"`).join(', ')));
  return series;
}
