/** What the columns that are left over are: variables, sites or times. */
import type { ReadOptions } from '../options';
import { someOf } from '../refusal';
import type { Content } from './content';
import { numbered } from './frame';
import { isFraction, isPlaced, keyColumns, type Keys, type Search } from './key-columns';
import type { Across } from './options';
import { calendarSlots, labelSlots, type Slots } from './slots';
import { rankValues, siteColumnsAmong } from './value-columns';

export interface Values {
  across: Across;
  /** Variables are in order of merit, and sites and times as they stand. */
  values: number[];
  /** Those of `values` that are read only if they are asked for. */
  unlikely?: number[];
  slots?: Slots;
  /** Why the table cannot be read with these roles, if so. */
  fault?: string;
}

const NO_VALUES = 'none of its columns holds values, so say which is which (--columns)';

/** Whether the times repeat because some of `values` are really coordinates. */
function hasUnnamedPlaces(content: Content, { time, variable }: Keys, values: number[]): boolean {
  const [known, { length }] = [[...time, ...variable], content.rows];
  if (time.length === 0 || length < 20 || 2 * content.distinct(...known) > length) return false;
  const fixed = values
    .slice(0, 4)
    .filter((index) => content.mostly(index, isFraction, 0.5) && content.isOrderly(index));
  return content.distinct(...known, ...fixed) > 0.9 * length;
}

function timesAcross(
  { content, notes }: Search,
  keys: Keys,
  rest: number[],
  sure: boolean,
): Slots | undefined {
  if (keys.time.length === 0) return sure ? labelSlots(content, rest) : undefined;
  const slots = calendarSlots(content, rest, keys.time, sure);
  if (slots) {
    const [first, last] = [0, slots.columns.length - 1].map(
      (k) => content.headings[slots.columns[k]],
    );
    const unit = slots.unit === 'doy' ? 'day' : slots.unit;
    notes.push(`The columns "${first}" to "${last}" are read as ${unit}s (--across).`);
  }
  return slots;
}

function sitesAcross(
  search: Search,
  keys: Keys,
  rest: number[],
  chosen: number[],
  sure: boolean,
): Values {
  const { content, notes } = search;
  const kept = new Set([...siteColumnsAmong(search, rest), ...chosen]);
  const values = rest.filter((index) => kept.has(index));
  const skipped = rest.filter((index) => !kept.has(index) && content.present(index).length > 0);
  if (skipped.length > 0)
    notes.push(
      `Left out, as not the values of a site: ${someOf(skipped.map((index) => content.headings[index] || numbered(index)))}.`,
    );
  if (keys.time.length === 0)
    notes.push(
      'No column of times was found, so the rows are numbered and every column is a site, unless one is chosen (--columns).',
    );
  if (!sure && hasUnnamedPlaces(content, keys, values)) {
    const fault =
      'its times repeat, and it is not clear which columns tell the sites apart, so say which is which (--columns, --across)';
    return { across: 'sites', values, fault };
  }
  // With neither times nor numbers, this is just some text.
  const usable = values.some((index) => keys.time.length > 0 || content.present(index).length > 0);
  return { across: 'sites', values, fault: usable ? undefined : NO_VALUES };
}

export function guessValues(
  search: Search,
  keys: Keys,
  rest: number[],
  options: ReadOptions,
): Values {
  const { content } = search;
  const { across } = options;
  // Files that are opened together need not all have the same columns of values.
  const wanted = options.columns?.values?.filter(Boolean) ?? [];
  const chosen = wanted.map((name) => content.find(name)).filter((index) => rest.includes(index));
  if (wanted.length > 0 && wanted.every((name) => content.find(name) < 0)) content.named(wanted[0]);
  const placed = isPlaced(keys);
  if (across === undefined || across === 'times') {
    const slots = timesAcross(search, keys, rest, placed || across === 'times');
    if (slots) return { across: 'times', values: slots.columns, slots };
    // Without any times, a row for each site is one field, as in a file for each month.
    const isOneField = content.distinct(...keyColumns(keys)) === content.rows.length;
    if (across || (placed && keys.time.length === 0 && !isOneField)) {
      const fault = `${keys.time.length === 0 ? 'it has no column of times, and its headings are not times either' : 'its headings are not months, days or hours'}, so say which column is which (--columns)`;
      return { across: 'times', values: [], fault };
    }
  }
  if (across === 'sites' || (!across && !placed))
    return sitesAcross(search, keys, rest, chosen, across === 'sites');
  const { columns, unlikely, onlyCodes } = rankValues(content, rest, keys);
  const values = [...new Set([...chosen, ...columns])];
  const usable = chosen.length > 0 || !onlyCodes || (values.length > 0 && options.variable);
  return {
    across: 'variables',
    values,
    unlikely: unlikely.filter((index) => index !== values[0] && !chosen.includes(index)),
    fault: usable ? undefined : NO_VALUES,
  };
}
