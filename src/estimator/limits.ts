/** The data that the estimators are trained to serve. */
import type { Bounds } from '../processes/prior';

export const MIN_WINDOW = 4;
export const MAX_WINDOW = 32;
export const WINDOW_CHOICES = [4, 8, 16, 24, 32] as const;
export const MIN_FIELDS = 30;
export const MIN_OBSERVED_SHARE = 0.5;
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
}

export const LIMITS: Record<'wide' | 'paper', Limits> = {
  wide: {
    window: [MIN_WINDOW, MAX_WINDOW],
    fields: [MIN_FIELDS, 20000],
    tau: [MIN_TAU, MAX_TAU],
    gaps: true,
  },
  paper: { window: [16, 16], fields: [200, 200], tau: [0.85, 0.95], gaps: false },
};

/** For scattered sites, with `window` the number of them. These also serve τ = 0, which censors nothing. */
export const STATION_LIMITS: Limits = {
  window: [10, 500],
  fields: [MIN_FIELDS, 3000],
  tau: [0.5, 0.98],
  gaps: true,
};

/** The level at which χ is reported: below 0.8 it would say little about extremes. */
export const chiLevel = (tau: number): number => Math.max(tau, 0.8);
