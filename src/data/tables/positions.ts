/** Where sites are: coordinates from their text, and positions by id. */
import { Question } from '../dataset';
import type { ReadOptions } from '../options';
import { someOf } from '../refusal';
import { parseAngle } from './angles';
import { axisOf, wordsOf } from './hints';
import { isMissing, isNumber, markIn, NumberReader } from './numbers';
import type { Sheet } from './sheet';

export interface Positions {
  ids: string[];
  x: Float64Array;
  y: Float64Array;
  /** "degrees" for longitude and latitude. */
  unit: string;
  notes: string[];
}

export interface CoordinateText {
  heading: string;
  cells: string[];
  lineOf: (i: number) => number;
}

export type Coordinates = Omit<Positions, 'ids'>;

export const nowhere = (count: number): Coordinates => {
  const unknown = new Float64Array(count).fill(NaN);
  return { x: unknown, y: unknown, unit: '', notes: [] };
};

/** Of x and y, as the CF conventions write them. */
export const unitsOf = ({ unit }: Coordinates): string[] =>
  unit === 'degrees' ? ['degrees_east', 'degrees_north'] : [unit, unit];

export function coordinatesFrom(
  axes: [CoordinateText, CoordinateText],
  decimal: Sheet['decimal'],
  options: ReadOptions,
): Coordinates {
  const notes: string[] = [];
  let angular = axisOf(axes[0].heading)?.angular ?? false;
  const marks = axes.map(({ cells }) => options.decimal ?? markIn(cells));
  const [x, y] = axes.map(({ heading, cells, lineOf }, k) => {
    // An angle has no thousands, so whichever mark it has is the decimal one.
    const own = cells.some((cell) => cell.includes(',')) ? 'comma' : 'point';
    const mark = marks[k] ?? marks[1 - k] ?? (angular ? own : decimal);
    const reader = new NumberReader(heading, mark, options);
    const values = Float64Array.from(cells, (cell, i) => {
      if (isMissing(cell, options)) return NaN;
      const angle = isNumber(cell) ? undefined : parseAngle(cell);
      angular ||= angle !== undefined;
      return angle ?? reader.read(cell, lineOf(i));
    });
    if (reader.fault) throw new Question(reader.fault, { topic: 'table' });
    const backwards = wordsOf(heading).some((word) => [/^w(est)?$/, /^s(outh)?$/][k].test(word));
    if (!angular || !backwards || values.some((value) => value < 0)) return values;
    notes.push(`The degrees under "${heading}" are counted ${k ? 'south' : 'west'}wards.`);
    return values.map((value) => -value);
  });
  const unit = /(?:[^a-z]|^[xy])(km|m)\W*$/i.exec(axes[0].heading)?.[1].toLowerCase() ?? '';
  if (options.coordinates === 'plane') return { x, y, unit, notes };
  const impossible = x.findIndex((lon, i) => Math.abs(lon) > 360 || Math.abs(y[i]) > 90);
  if (angular || options.coordinates) {
    if (impossible < 0) return { x, y, unit: 'degrees', notes };
    const fault = `${x[impossible]}, ${y[impossible]} on line ${axes[0].lineOf(impossible)} cannot be a longitude and latitude`;
    if (options.coordinates) throw new Question(`${fault} (--coordinates)`, { topic: 'table' });
    notes.push(`${fault}, so the coordinates are taken as planar.`);
  } else if (!unit && impossible < 0 && [x, y].some((axis) => axis.some((value) => value % 1))) {
    notes.push(
      `"${axes[0].heading}" and "${axes[1].heading}" could be degrees, but nothing says so, and they are taken as planar unless declared (--coordinates degrees).`,
    );
  }
  return { x, y, unit, notes };
}

/** Whether two positions differ by more than rounding would explain. */
export const areApart = (east: number, north: number): boolean =>
  Math.abs(east) > 0.011 || Math.abs(north) > 0.011;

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
