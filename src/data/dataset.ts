/** One variable of a file, decoded, with its place in space and time. */
import {
  cellCount,
  type Fields,
  type GridSize,
  type AnyFields,
  cropFields,
  wholeGrid,
} from './fields';
import { type Grid, sizeOf } from './grid';

import type { Part } from './parts';
import { Refusal } from './refusal';
import type { Stations } from './stations';
import type { TableGuess } from './tables/options';

export interface VariableInfo {
  name: string;
  /** A name for people, or `name` again. */
  label: string;
  units: string;
}

/** A further dimension, such as a level or a member, of which one value is read. */
export interface Choice {
  dimension: string;
  values: string[];
  chosen: string;
}

export interface DatasetInfo {
  name: string;
  variable: VariableInfo;
  /** Every variable of the file that could be analysed. */
  variables: VariableInfo[];
  /** One per field: an ISO 8601 date or the start of one, or else "step" and a number. */
  times: string[];
  /** Choices made in reading that the user should know of. */
  notes: string[];
  choices?: Choice[];
  table?: TableGuess;
}

export type Layout = { grid: Grid } | { stations: Stations };

export type LayoutKind = 'grid' | 'stations';

/** What can be said of sites without knowing how they are laid out. */
export interface Sites extends Pick<Grid, 'x' | 'y' | 'geographic' | 'unit' | 'lonLat'> {
  kind: LayoutKind;
  /** The layout alone, without whatever came with it. */
  layout: Layout;
  /** Of each field. */
  size: GridSize;
  positionOf: (site: number) => [x: number, y: number];
  /** A station's id. Cells have none. */
  idOf?: (site: number) => string;
}

export function sitesOf(layout: Layout): Sites {
  if ('grid' in layout) {
    const { grid } = layout;
    const { x, y, geographic, unit, lonLat } = grid;
    return {
      ...{ kind: 'grid', layout: { grid }, x, y, geographic, unit, lonLat, size: sizeOf(grid) },
      positionOf: (site) => [x[site % x.length], y[Math.floor(site / x.length)]],
    };
  }
  const { stations } = layout;
  const { x, y, geographic, unit, ids } = stations;
  return {
    ...{ kind: 'stations', layout: { stations }, x, y, geographic, unit },
    size: { width: ids.length, height: 1 },
    positionOf: (site) => [x[site], y[site]],
    idOf: (site) => ids[site],
  };
}

/** In the coordinates by which a site is looked up. */
export const placeOf = ({ lonLat, positionOf }: Sites, site: number): [number, number] =>
  lonLat ? [lonLat.lon[site], lonLat.lat[site]] : positionOf(site);

export const unitOf = (layout: Layout): string => sitesOf(layout).unit;

export const siteCount = (layout: Layout): number => cellCount(sitesOf(layout).size);

/** For stations, the fields are one row with a column for each. */
export type StationDataset = DatasetInfo & { stations: Stations; fields: Fields };
export type Dataset = DatasetInfo & { grid: Grid; fields: AnyFields; part?: Part };
export type AnyDataset = Dataset | StationDataset;

/** One whose values are in one array. */
export type Held<Data extends AnyDataset = AnyDataset> = Data & { fields: Fields };

export function requireGrid(dataset: AnyDataset): Dataset {
  if ('stations' in dataset) throw new Refusal('This needs a grid, and the data are stations.');
  return dataset;
}

/** A refusal that other options can overcome, with what is needed to ask for them. */
export class Question extends Refusal {
  constructor(
    message: string,
    public about: { topic: 'crop' } | { topic: 'table'; table?: TableGuess },
  ) {
    super(message);
  }
}

/** The most that one array holds. */
export const MAX_VALUES = 400e6;

/** In one array, for work that needs them all at once. */
export function wholeFields(fields: AnyFields): Fields {
  if ('values' in fields) return fields;
  if (cellCount(fields) * fields.count <= MAX_VALUES) return cropFields(fields, wholeGrid(fields));
  throw new Refusal(
    `Only a map takes more than ${MAX_VALUES / 1e6} million values, so choose a region or a period (--box, --from, --to).`,
  );
}

export const stepLabels = (count: number): string[] =>
  Array.from({ length: count }, (_, t) => `step ${t + 1}`);

export const isDate = (time: string): boolean => /^\d/.test(time);

export interface ValueSummary {
  missing: number;
  /** NaN when everything is missing. */
  min: number;
  max: number;
  mean: number;
}

export function summariseValues(pieces: Iterable<{ values: Float32Array }>): ValueSummary {
  let [all, observed, min, max, sum] = [0, 0, Infinity, -Infinity, 0];
  for (const { values } of pieces) {
    all += values.length;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (Number.isNaN(value)) continue;
      observed++;
      sum += value;
      if (value < min) min = value;
      if (value > max) max = value;
    }
  }
  if (observed === 0) min = max = NaN;
  return { missing: all - observed, min, max, mean: sum / observed };
}
