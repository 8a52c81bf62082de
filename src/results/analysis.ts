/** A finished analysis, and what has to be known of it to read, export or repeat it. */
import type { Prior } from '../processes/prior';
import type { ModelChoice } from './choice';
import type { Fit } from './fit';
import type { MapResult } from './map';
import type { Settings } from './settings';

export interface Analysis {
  settings: Settings;
  /** Where the settings left the model to be chosen. */
  choice?: ModelChoice;
  prior: Prior;
  /** See `LoadedEstimator`. */
  weights: string;
  /** Set when the map's intervals come from the bootstrap. */
  bootstrap?: { resamples: number; seed: number };
  /** A map, or else one fit to the whole region. */
  map?: MapResult;
  fit?: Fit;
  /** For simulated data. */
  truth?: MapResult['columns'];
}

export type MapAnalysis = Analysis & { map: MapResult };
