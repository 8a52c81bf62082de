/** What grids and stations share in being placed: the box that crops them, and whether they are in degrees. */
import type { Layout } from '../dataset';
import { wrapIndex } from '../fields';
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import type { Dimension } from './axes';
import { textAttribute, type Variable } from './container';

export interface Space {
  layout: Layout;
  /** For each spatial dimension, what each of its indices adds to a site's number, or −1. */
  offsets: Map<Dimension, Int32Array>;
  notes: string[];
  /** Whether the stations' ids are only their places in the file. */
  numbered?: boolean;
}

export interface Bounds {
  hasX: (x: number) => boolean;
  hasY: (y: number) => boolean;
}

export function boundsOf(box: number[] | undefined, geographic: boolean): Bounds {
  if (!box) return { hasX: () => true, hasY: () => true };
  const [west, south, east, north] = box;
  const span = east < west ? east - west + 360 : east - west;
  return {
    hasX: (x) =>
      geographic ? wrapIndex(x - west + 1e-9, 360) <= span + 2e-9 : x >= west && x <= east,
    hasY: (y) => y >= south && y <= north,
  };
}

export function nothingInside(coordinates: number[][] | undefined): Refusal {
  const spans = coordinates?.map((values) => {
    const known = Float64Array.from(values).filter(Number.isFinite).sort();
    return known.length > 0 ? `${known[0]} to ${known[known.length - 1]}` : 'unknown';
  });
  return new Refusal(
    `nothing in it lies inside the box${spans ? `, since its x is ${spans[0]} and its y ${spans[1]}` : ''}`,
  );
}

const within = (values: number[], most: number): boolean =>
  values.every((value) => !(Math.abs(value) > most));

/** As the numbers of rows and columns are, with or without a half. */
const counts = (values: number[]): boolean =>
  values.every((value) => Number.isInteger(2 * value) && value >= 0 && value <= values.length);

interface Unnamed {
  x: Variable | undefined;
  xs: number[];
  ys: number[];
  /** The name of the file's projection, if it has one. */
  mapping?: string;
}

/** Whether coordinates that are not called longitude and latitude are those all the same. Where that is in doubt, a note says so. */
export function areDegrees(
  { x, xs, ys, mapping }: Unnamed,
  { coordinates }: ReadOptions,
  notes: string[],
): boolean {
  const possible = x !== undefined && within(xs, 360) && within(ys, 90.001);
  if (coordinates === 'degrees' && !possible)
    throw new Refusal('its coordinates cannot be longitudes and latitudes (--coordinates)');
  if (coordinates) return coordinates === 'degrees';
  if (!possible || (mapping && mapping !== 'latitude_longitude')) return false;
  const units = textAttribute(x, 'units');
  const rotated = /^(rlon|grid_longitude)$/i.test(textAttribute(x, 'standard_name') || x.name);
  if (mapping ?? (/deg|°/i.test(units) && !rotated)) return true;
  if (['', '1', 'units'].includes(units) && !(counts(xs) && counts(ys)))
    notes.push(
      'The file does not say what its coordinates are. They could be degrees of longitude and latitude, but are taken as a plane unless declared to be (--coordinates degrees).',
    );
  return false;
}
