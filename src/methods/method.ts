/** What every method is given, and what it returns. */
import type { IntervalEstimate } from '../checks/model-check';
import { censor } from '../data/censor';
import { cellCount } from '../data/fields';
import { Refusal } from '../data/refusal';
import { STATION_LIMITS } from '../estimator/limits';
import type { Checkpoint } from '../jobs/checkpoint';
import type { Executor } from '../jobs/executor';
import type { ChainCheck } from '../math/chains';
import type { Fit, Region } from '../neural/fit';
import { regionAt, type StationRegion } from '../regions/stations';
import type { Settings } from '../results/settings';
import type { MethodOptions } from './index';

/** A grid's window, with the grid's index of each of its cells, or some stations. */
export type Place = { grid: Region; cells: ArrayLike<number> } | { stations: StationRegion };

export interface FitRequest {
  place: Place;
  settings: Settings;
  options: MethodOptions;
  seed: number;
  checkpoint: Checkpoint;
  executor: () => Executor;
}

/** The pairs among more would not fit in memory. */
const MOST_SITES = 1600;

/** Any place as scattered sites, with the distance for χ in their spacings. */
export function asSites({ place, settings }: Pick<FitRequest, 'place' | 'settings'>): {
  region: StationRegion;
  lag: number;
} {
  if ('stations' in place)
    return { region: place.stations, lag: (settings.distance ?? NaN) / place.stations.spacing };
  const { fields, cell, notes } = place.grid;
  const { sites: records } = censor(fields, settings.tau, 'ranks');
  const usable = [...records.keys()].filter((i) => !records[i].problem);
  const [fewest] = STATION_LIMITS.window;
  if (usable.length < fewest || usable.length > MOST_SITES)
    throw new Refusal(
      `This method takes ${fewest} to ${MOST_SITES} usable cells, and there are ${usable.length} of ${cellCount(fields)}.`,
    );
  const points = {
    x: Float64Array.from(usable, (i) => (i % fields.width) * cell.east),
    y: Float64Array.from(usable, (i) => Math.floor(i / fields.width) * cell.north),
  };
  const region = regionAt(fields, usable, points, Math.sqrt(cell.east * cell.north));
  return {
    region: { ...region, sites: usable.map((i) => place.cells[i]), notes },
    lag: settings.lag,
  };
}

/** What a method finds besides its fit. Sites are the data's own indices. */
export interface Findings {
  /** Those that were chosen, or that are badly explained. */
  pairs?: { meaning: 'chosen' | 'badly explained'; sites: number[][]; outOf: number };
  blocks?: number[][];
  margins?: {
    shape: IntervalEstimate;
    trend: string;
    returnPeriod: number;
    sites: { site: number; location: number; scale: number; returnLevel: IntervalEstimate }[];
  };
  sampler?: {
    adjustment: string;
    acceptance: number;
    /** In the reported units. */
    traces: (ChainCheck & {
      name: 'range' | 'kappa' | 'alpha' | 'omega';
      chains: Float64Array[];
    })[];
  };
  abc?: {
    families: Record<string, number>;
    models: Record<string, number>;
    /** Whose parameters are reported. */
    likeliest: string;
    freedom?: IntervalEstimate;
    tolerance: number;
    rounds: number;
    simulations: number;
  };
  em?: {
    /** In the reported units, for each iteration. */
    trace: { range: number; kappa: number; delta: number }[];
    burnIn: number;
    /** Percentiles of each cell's own distribution, in the window's order. `observed` is NaN in the gaps. */
    filled: {
      field: number;
      width: number;
      height: number;
      observed: Float32Array;
      mean: Float32Array;
      spread: Float32Array;
    };
  };
}

export type MethodFit = Fit & Findings;
