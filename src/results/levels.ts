/** Return levels: their settings, and the shapes of a map of them and of one site's plot. */
import type { IntervalEstimate } from './row';

export const DISTRIBUTIONS = ['gpd', 'gev'] as const;

export interface TailSettings {
  /** Generalised Pareto for peaks over a threshold, or GEV for yearly maxima. */
  distribution: (typeof DISTRIBUTIONS)[number];
  /** Each site's threshold is its τ-quantile. */
  tau: number;
  /** A cluster ends after this many steps below the threshold. */
  run: number;
  /** The side of the window, or the number of stations, that share a shape. */
  pool: number;
  /** Steps in a year, in place of any dates. */
  perYear?: number;
}

/** What is left out is chosen from the data. */
export type TailChoices = Partial<TailSettings>;

export const DEFAULT_PERIOD = 50;
export const PERIODS: [number, number] = [1.01, 1e6];

export const LEVEL_STATUS_TEXT = {
  ok: 'estimated',
  'no-data': 'this cell has no data',
  'few-extremes': 'this cell has fewer than 8 peaks or yearly maxima',
  'tied-values': 'this cell’s largest values are nearly all equal',
} as const;
export type LevelStatus = keyof typeof LEVEL_STATUS_TEXT;
export const LEVEL_STATUSES = Object.keys(LEVEL_STATUS_TEXT) as LevelStatus[];

/** How many times the length of a record a period may be. */
export const FAR_BEYOND = 4;

export const LEVEL_FLAG_TEXT = {
  'poor-fit':
    'The tail fits the largest values poorly (Anderson–Darling test, 1% level), or its shape is at a limit.',
  'far-beyond': `The period is over ${FAR_BEYOND} times the record, so the level rests mostly on the model.`,
  'coarse-values': 'Values are rounded to steps as large as the tail’s scale.',
  'below-threshold': 'The level is below the threshold, where no tail was fitted.',
} as const;
export type LevelFlag = keyof typeof LEVEL_FLAG_TEXT;
export const LEVEL_FLAGS = Object.keys(LEVEL_FLAG_TEXT) as LevelFlag[];

export const levelFlagsIn = (bits: number): LevelFlag[] =>
  LEVEL_FLAGS.filter((_, i) => bits & (1 << i));

/** In the order of a file. Those that are `measured` have the data's units. */
export const LEVEL_COLUMNS = {
  level: { meaning: 'return level', measured: true },
  level_lower: { meaning: 'lower 95% bound of the return level', measured: true },
  level_upper: { meaning: 'upper 95% bound of the return level', measured: true },
  location: { meaning: 'threshold, or location of the GEV', measured: true },
  scale: { meaning: 'scale of the tail', measured: true },
  shape: { meaning: 'shape of the tail', measured: false },
  shape_error: { meaning: 'standard error of the shape', measured: false },
  rate: { meaning: 'clusters above the threshold in a year', measured: false },
  extremal_index: { meaning: 'extremal index, by the intervals estimator', measured: false },
  years: { meaning: 'length of the record', measured: false },
} as const;
export type LevelColumn = keyof typeof LEVEL_COLUMNS;

/** One value per site, in the order of a field. */
export interface LevelMap {
  period: number;
  /** What periods and rates are counted in. */
  unit: 'years' | 'steps';
  settings: TailSettings;
  columns: Record<LevelColumn, Float32Array>;
  /** Indices into `LEVEL_STATUSES`. */
  status: Uint8Array;
  /** Bit i stands for LEVEL_FLAGS[i]. */
  flags: Uint8Array;
  /** What a level means here. */
  definition: string;
  warnings: string[];
}

export interface LevelCurve extends Pick<LevelMap, 'unit' | 'definition' | 'warnings'> {
  /** At the period that was asked for. */
  level: IntervalEstimate;
  fitted: (IntervalEstimate & { period: number })[];
  /** Each at the period that its rank implies. */
  observed: { period: number; value: number; time: string }[];
}
