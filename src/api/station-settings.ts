/** The settings that suit a network of stations, and those that can be served. */
import type { StationDataset } from '../data/dataset';
import type { DataOptions } from '../data/options';
import { Refusal, requireWhole } from '../data/refusal';
import { STATION_LIMITS } from '../estimator/limits';
import { clamp } from '../math/summary';
import { allStations, usableStations } from '../regions/stations';
import { DEFAULT_SETTINGS, type Settings } from '../results/settings';

export type StationChoices = Required<Pick<Settings, 'model' | 'tau' | 'neighbours' | 'distance'>>;
export type StationSettings = Settings & StationChoices;

/** In spacings: far enough that many pairs are about as far apart. */
const USUAL_LAG = 5;

/** One value a year, or maxima that Tailmap took itself. */
function holdsMaxima({ times }: StationDataset, { blockMaxima }: DataOptions): boolean {
  const years = times.map((time) => /^\d{4}/.exec(time)?.[0]);
  return (
    blockMaxima !== undefined || (years.every(Boolean) && new Set(years).size === years.length)
  );
}

export function suggestedChoices(dataset: StationDataset, options: DataOptions): StationChoices {
  const usable = usableStations(dataset, 0);
  // A short record keeps about ten exceedances.
  const level = clamp(1 - 10 / dataset.fields.count, 0.7, DEFAULT_SETTINGS.tau);
  const maxima = holdsMaxima(dataset, options);
  return {
    model: maxima ? 'brown-resnick' : DEFAULT_SETTINGS.model,
    tau: maxima ? 0 : Number(level.toFixed(2)),
    neighbours: clamp(Math.round(usable.sites.length / 3), STATION_LIMITS.window[0], 40),
    distance: Number((USUAL_LAG * allStations(dataset, usable).spacing).toPrecision(2)),
  };
}

export function stationSettings(settings: Settings): StationSettings {
  const { tau, neighbours = NaN, distance = NaN } = settings;
  const [low, high] = STATION_LIMITS.tau;
  if (tau !== 0 && !(tau >= low && tau <= high))
    throw new Refusal(
      `For stations τ must be between ${low} and ${high}, or 0 for block maxima, not ${tau}.`,
    );
  requireWhole('The number of neighbours', neighbours, ...STATION_LIMITS.window);
  if (!(distance > 0)) throw new Refusal(`The distance for χ must be above 0, not ${distance}.`);
  return { ...settings, neighbours, distance };
}
