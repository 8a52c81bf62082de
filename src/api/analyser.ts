/** What differs between grids and stations, behind one interface. api/data.ts chooses between the two. */
import type { CheckRequest, ModelCheck } from '../checks/model-check';
import type { Box } from '../data/fields';
import type { EstimatorId } from '../estimator/catalogue';
import type { EstimatorFile } from '../estimator/file';
import type { Pause } from '../jobs/checkpoint';
import type { Job } from '../jobs/executor';
import type { Machine } from '../kernels/machine';
import type { Findings, FitRequest, Runner, SiteName } from '../methods/method';
import type { Weights } from '../neural/loading';
import type { Journal } from '../neural/mapping/journal';
import type { Selection } from '../regions/selection';
import { type Analysis, type MapAnalysis } from '../results/analysis';
import type { ModelChoice } from '../results/choice';
import type { MapResult } from '../results/map';
import type { Settings, StationChoices } from '../results/settings';

/** What the page's worker, the command line and the library each supply. */
export interface Context extends Job {
  weights: Weights;
  /** For settings with the custom prior. */
  estimator?: EstimatorFile;
}

/** A pixel's window, a drawn region or a station's neighbours under these settings, or else all the data. */
export interface WindowChoice {
  settings: Settings;
  selection?: Selection;
}

export interface Mapping {
  /** Keeps ranks and sums for the next map. Those made under another key, on another back end say, are dropped. */
  cacheKey?: string;
  /** These three are for a map of a grid. The journal must be another whenever `about` is. */
  gpu?: Machine;
  room?: number;
  journalFor?: (about: object) => Journal;
  onTile?: (tile: Box, result: MapResult) => void;
}

/** How a fit says where it was made, and where its χ is taken. */
export interface Placing {
  stations?: number;
  /** Of a fit to one site's series. */
  site?: SiteName;
  chi: Partial<Pick<Settings, 'lag' | 'distance' | 'level'>>;
}

export type Resampling = Required<Analysis>['bootstrap'];

export type Scope = 'map' | 'region';

/** Settings reach these already checked. */
export interface Analyser {
  /** Refuses data that no settings could analyse. */
  requireAnalysable: (pause: Pause) => Promise<void>;
  /** What suits this part of the record, where the usual defaults would not. */
  suggest: (period: Pick<Settings, 'steps'>, pause: Pause) => Promise<StationChoices | undefined>;
  thresholds: (
    settings: Settings,
    pause: Pause,
    executorFor: Job['executorFor'],
  ) => Promise<Float64Array>;
  run: (runner: Runner, request: FitRequest, selection?: Selection) => Promise<[Findings, Placing]>;
  /** Among some estimators, for a map's windows or for all the data at once. */
  chooseModel: (
    settings: Settings,
    candidates: EstimatorId[],
    scope: Scope,
    context: Context,
  ) => Promise<ModelChoice>;
  analyse: (settings: Settings, context: Context, mapping: Mapping) => Promise<Analysis>;
  /** The same analysis, with the bootstrap's intervals. */
  bootstrap: (
    analysis: MapAnalysis,
    resampling: Resampling,
    context: Context,
  ) => Promise<MapAnalysis>;
  checkAt: (request: CheckRequest, context: Context) => Promise<ModelCheck>;
  /** The selected site, or one that stands for the selection. */
  siteIn: (selection: Selection | undefined) => number;
}
