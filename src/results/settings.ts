/** What the user chooses for an analysis, and whether it and the data can be served. */
import { type AnyDataset, summariseValues } from '../data/dataset';
import { cellCount, fieldAt, type Fields } from '../data/fields';
import { Refusal, requireBetween, requireWhole } from '../data/refusal';
import { DEFAULT_ESTIMATOR, type EstimatorId } from '../estimator/catalogue';
import { chiLevel, type Limits, MIN_FIELDS } from '../estimator/limits';

export interface Settings extends EstimatorId {
  /** The censoring level: values below each site's τ-quantile are censored. */
  tau: number;
  /** The side of a map's windows, in cells. */
  window: number;
  /** The distance at which χ is reported, in cells along each of the two grid axes. */
  lag: number;
  /** The first and last field to use, counted from 1 after any preparation. All when absent. */
  steps?: [number, number];
  /** For stations, in place of `window`: how many make a local fit. */
  neighbours?: number;
  /** For stations, in place of `lag`, in the unit of distances. */
  distance?: number;
}

export const DEFAULT_SETTINGS: Settings = { ...DEFAULT_ESTIMATOR, tau: 0.9, window: 16, lag: 2 };

export const sameSettings = (a: Settings, b: Settings): boolean =>
  (Object.keys({ ...a, ...b }) as (keyof Settings)[]).every(
    (key) => String(a[key]) === String(b[key]),
  );

/** Without those that mean nothing for stations, if these are for stations. */
export const settingsInUse = (settings: Settings): Partial<Settings> =>
  settings.neighbours === undefined ? settings : { ...settings, window: undefined, lag: undefined };

/** The level at which χ is reported. */
export const levelOf = ({ tau, neighbours }: Settings): number =>
  neighbours === undefined ? tau : chiLevel(tau);

export const MAX_SEED = 2 ** 31 - 1;

export function requireRecord({ count }: Fields): void {
  if (count < MIN_FIELDS) {
    const steps = count === 1 ? 'only one time step' : `only ${count} time steps`;
    throw new Refusal(
      `The data have ${steps}, and estimating extremes takes at least ${MIN_FIELDS}, so use a longer record or open several files together.`,
    );
  }
}

export function requireServable(settings: Settings, fields: Fields, limits: Limits): void {
  requireBetween('The censoring level τ', settings.tau, ...limits.tau);
  requireWhole('The lag', settings.lag, 1, limits.window[1] - 1);
  const { width, height, count, values } = fields;
  requireRecord(fields);
  const [least] = limits.window;
  if (Math.min(width, height) < least) {
    throw new Refusal(
      `The grid is ${width} × ${height} cells, and must be at least ${least} × ${least}, so use a larger region.`,
    );
  }
  if (values.every(Number.isNaN))
    throw new Refusal('Every value in the data is missing, so try another variable or region.');
  if (settings.margins === 'ranks') return;
  // The events of an r-Pareto process have unit exponential maxima instead.
  const maximumOf = (t: number): number => summariseValues(fieldAt(fields, t)).max;
  requireExponential(
    settings.model === 'r-pareto' ? new Float32Array(count).map((_, t) => maximumOf(t)) : values,
  );
}

export const periodLength = ({ steps }: Settings, whole: number): number =>
  steps ? steps[1] - steps[0] + 1 : whole;

/** The part of the record that the settings ask for, without a copy. */
export function periodOf<Data extends AnyDataset>(
  dataset: Data,
  { steps }: Pick<Settings, 'steps'>,
): Data {
  if (!steps) return dataset;
  const { fields, times } = dataset;
  const [first, last] = steps;
  requireWhole('The first step', first, 1, fields.count);
  requireWhole('The last step', last, first, fields.count);
  const values = fields.values.subarray((first - 1) * cellCount(fields), last * cellCount(fields));
  return {
    ...dataset,
    times: times.slice(first - 1, last),
    fields: { ...fields, values, count: last - first + 1 },
  };
}

/** A loose check: it is there to catch raw data, which would give a confident wrong answer. */
function requireExponential(values: Float32Array): void {
  let [observed, high, negative] = [0, 0, 0];
  for (const value of values) {
    observed += Number(!Number.isNaN(value));
    high += Number(value > Math.LN2);
    negative += Number(value < 0);
  }
  if (high < 0.25 * observed || high > 0.75 * observed || negative > 0.2 * observed) {
    throw new Refusal('The values are not on unit exponential margins, so use ranks instead.');
  }
}
