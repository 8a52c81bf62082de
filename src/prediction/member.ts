/** What every model for prediction gives: members, each of which is the model at one draw of all that is uncertain. */
import type { Random } from '../math/random';
import type { Places, Readings } from './gauges';
import type { Correlation } from './layer';

export interface Margin {
  quantile: (level: number) => number;
  /** The chance of a higher value. */
  survival: (value: number) => number;
}

/** Some days, with all but their Gaussian layer at the places drawn already. */
export interface Days {
  /** By day. Days with the same object share a matrix. */
  correlations: Correlation[];
  /** The layer at the gauges, by gauge and then by day, where there were readings. */
  latent?: Float64Array;
  /** From the layer's value at a place. It may add noise of its own. */
  valueAt: (place: number, day: number, z: number) => number;
}

export interface Local {
  /** By place. */
  margins: Margin[];
  /** Given the gauges' readings, or so many new ones. */
  days: (given: Readings | number) => Days;
}

export type Member = (places: Places, random: Random) => Local;

export const dayCount = (given: Readings | number): number =>
  typeof given === 'number' ? given : given.count;
