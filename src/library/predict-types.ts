/** The library's public types for prediction. They are a promise too. */
import type { Area } from '../data/areas/area';
import type { DataOptions } from '../data/options';
import type { AreaHit, Scores, Target } from '../results/prediction';
import type { DataInput, FitSettings, TailmapMap } from './types';

type Shared = Pick<
  FitSettings,
  | 'method'
  | 'model'
  | 'tau'
  | 'covariates'
  | 'fields'
  | 'draws'
  | 'bootstrap'
  | 'regimes'
  | 'inTime'
  | 'steps'
  | 'seed'
  | 'threads'
  | 'signal'
  | 'onProgress'
>;

export interface PredictSettings extends Shared, Target {
  /** A table of places, with any covariates. Without it, a grid over the stations. */
  places?: DataInput;
  /** The cells along that grid's longer side, 48 by default. */
  resolution?: number;
  /** A grid for each covariate, in order. */
  raster?: DataInput | readonly DataInput[];
  /** With `day`: how many whole fields to draw. */
  realisations?: number;
  /** For the chance that `share` of it passes the level at once. */
  area?: DataInput | Area;
  feature?: string;
  share?: number;
  /** In Node, the file to write. */
  out?: string;
}

interface Report {
  files: string[];
  variable: string;
  preparation: DataOptions;
  seed: number;
  warnings: string[];
}

/** `columns` and `toBlob` are not enumerable. Each method adds some fields of its own. */
export interface TailmapPrediction extends Report, Target, Pick<TailmapMap, 'columns' | 'toBlob'> {
  out?: string;
  method: string;
  model: string;
  title: string;
  units: string;
  used: string;
  /** Of the values, over the places. */
  predicted: { places: number; least: number; median: number; greatest: number };
  estimate: Record<string, number>;
  lower: Record<string, number>;
  upper: Record<string, number>;
  area?: AreaHit;
}

export interface ScoreSettings extends Omit<Shared, 'method' | 'model'>, Pick<Target, 'quantile'> {
  /** All by default. */
  methods?: readonly string[];
  /** How many fifths of the stations are left out in turn, 1 by default. */
  folds?: number;
}

export interface ScoreReport extends Report, Scores {}
