/** What the user chooses for an analysis. api/settings.ts checks it. */
import type { AnyDataset } from '../data/dataset';
import { fieldsFrom } from '../data/fields';
import type { CellSize } from '../data/grid';
import { DEFAULT_ESTIMATOR, type EstimatorId } from '../estimator/catalogue';
import { chiLevel } from '../estimator/limits';
import { evenLags, type Lags } from '../processes/dependence';
import type { Bounds } from '../processes/prior';

/** In place of a model's name, to have it chosen from the data. */
export const AUTO = 'auto';

export interface Settings extends EstimatorId {
  /** Whether the model is chosen from the data. `model` is then the last choice, or a stand-in before the first. */
  auto?: true;
  /** The censoring level: values below each site's τ-quantile are censored. */
  tau: number;
  /** The side of a map's windows, in cells. */
  window: number;
  /** The distance at which χ is reported, in cells along each of the two grid axes. */
  lag: number;
  /** The level at which χ is reported, if not that of the censoring. */
  level?: number;
  /** The first and last field to use, counted from 1 after any preparation. All when absent. */
  steps?: [number, number];
  /** For stations, in place of `window`: how many make a local fit. */
  neighbours?: number;
  /** In place of `lag`, in the unit of distances. Stations always have one. */
  distance?: number;
}

export const DEFAULT_SETTINGS: Settings = { ...DEFAULT_ESTIMATOR, tau: 0.9, window: 16, lag: 2 };

export const sameSettings = (a: Settings, b: Settings): boolean =>
  (Object.keys({ ...a, ...b }) as (keyof Settings)[]).every(
    (key) => (key === 'model' && a.auto) || String(a[key]) === String(b[key]),
  );

/** Without those that others stand in for. */
export const settingsInUse = (settings: Settings): Partial<Settings> => ({
  ...settings,
  ...(settings.neighbours !== undefined && { window: undefined }),
  ...(settings.distance !== undefined && { lag: undefined }),
});

/** Where and at which level χ is reported. */
export type ChiSettings = Pick<Settings, 'tau' | 'lag' | 'distance' | 'level'>;

export const lagsIn = ({ lag, distance }: ChiSettings, cell: CellSize): Lags =>
  distance === undefined
    ? evenLags(lag)
    : { east: distance / cell.east, north: distance / cell.north };

/** The level at which χ is reported. */
export const levelOf = ({ tau, level }: Pick<Settings, 'tau' | 'level'>): number =>
  level ?? chiLevel(tau);

/** Below τ no model was fitted. */
export const levelsAt = (tau: number): Bounds => [Math.max(0.5, tau), 0.9999];

/** For the checks, which work out χ at their own levels. */
export const withoutLevel = (settings: Settings): Settings => ({ ...settings, level: undefined });

export type StationChoices = Required<Pick<Settings, 'model' | 'tau' | 'neighbours' | 'distance'>>;

export const DEFAULT_SEED = 1;
export const MAX_SEED = 2 ** 31 - 1;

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
  return {
    ...dataset,
    times: times.slice(first - 1, last),
    fields: fieldsFrom(fields, first - 1, last - first + 1),
  };
}

/** In time steps. Below the threshold no model was fitted. */
export const returnPeriodsAt = (tau: number): Bounds => [
  Math.max(2, Number((1 / (1 - tau)).toFixed(1))),
  1e6,
];
