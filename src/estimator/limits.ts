/** The data that the estimators are trained to serve. */
import type { Bounds } from '../processes/prior';

export const MIN_WINDOW = 4;
export const MAX_WINDOW = 32;
export const WINDOW_CHOICES = [4, 8, 16, 24, 32] as const;
export const MIN_FIELDS = 30;
export const MAX_FIELDS = 50_000;
export const MIN_OBSERVED_SHARE = 0.5;
/** A thin window needs this many usable cells, with this share of their values on average. */
const THINNEST = { cells: 4, share: 0.2 };
export const MIN_TAU = 0.8;
export const MAX_TAU = 0.98;

export interface Limits {
  /** Cells along each side. */
  window: Bounds;
  /** The records seen in training. A longer one is served, as if it were the longest. */
  fields: Bounds;
  tau: Bounds;
  /** Whether windows may have gaps, down to `MIN_OBSERVED_SHARE`. */
  gaps: boolean;
  /**
   * Whether training had long, persistent, tied and thinly covered records. Such an estimator serves
   * thin windows, and is corrected by the counts. Any other has its posterior tempered.
   */
  realRecords: boolean;
}

export const LIMITS: Record<'wide' | 'paper', Limits> = {
  wide: {
    window: [MIN_WINDOW, MAX_WINDOW],
    fields: [MIN_FIELDS, MAX_FIELDS],
    tau: [MIN_TAU, MAX_TAU],
    gaps: true,
    realRecords: true,
  },
  paper: {
    window: [16, 16],
    fields: [200, 200],
    tau: [0.85, 0.95],
    gaps: false,
    realRecords: false,
  },
};

/** For scattered sites, with `window` the number of them. These also serve τ = 0, which censors nothing. */
export const STATION_LIMITS: Limits = {
  window: [10, 500],
  fields: [MIN_FIELDS, MAX_FIELDS],
  tau: [0.5, 0.98],
  gaps: true,
  realRecords: true,
};

/** For χ at stations, in spacings: far enough that many pairs are about as far apart. */
export const USUAL_LAG = 5;

/** The level at which χ is reported: below 0.8 it would say little about extremes. */
export const chiLevel = (tau: number): number => Math.max(tau, 0.8);

/** `values` is the number observed at its `cells` usable ones. */
export const isThickEnough = (
  cells: number,
  values: number,
  fields: number,
  margin: number = 1,
): boolean => cells >= THINNEST.cells && values >= margin * THINNEST.share * cells * fields - 1e-9;
