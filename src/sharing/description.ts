/** Everything that makes an analysis and how it is shown, without data or results: what a link holds. */
import type { Area } from '../data/areas/area';
import type { DataOptions } from '../data/options';
import type { ClassifiedModel } from '../estimator/classes';
import type { ModelId } from '../processes';
import type { Selection } from '../regions/selection';
import type { OpinionRequest } from '../results/fit';
import type { TailChoices } from '../results/levels';
import type { PredictionRequest } from '../results/prediction';
import { QUANTITIES } from '../results/quantities';
import type { EventQuestion } from '../results/risk';
import type { Settings } from '../results/settings';
import type { Simulation } from '../simulation/settings';

export interface FileIdentity {
  name: string;
  size: number;
  sha256: string;
}

export type DataReference =
  | { kind: 'simulation'; simulation: Simulation }
  | { kind: 'example' | 'files'; files: FileIdentity[] }
  | { kind: 'address'; address: string; files: FileIdentity[] };

export const CHECK_LAYERS = ['gap', 'tail', 'model', 'misfit', 'flags'] as const;
/** These come from the margins, and not from the map of dependence. */
export const LEVEL_LAYERS = ['level', 'extremal_index'] as const;
export const LAYER_IDS = [
  'data',
  ...QUANTITIES,
  'chi_empirical',
  ...CHECK_LAYERS,
  ...LEVEL_LAYERS,
] as const;
export type LayerId = (typeof LAYER_IDS)[number];

export const TAB_IDS = [
  'estimates',
  'chi',
  'threshold',
  'series',
  'models',
  'events',
  'risk',
  'levels',
  'area',
  'event-set',
  'together',
  'predict',
] as const;
export type TabId = (typeof TAB_IDS)[number];

/** These are about an area, and not the selection. */
export const AREA_TABS: readonly TabId[] = ['area', 'event-set'];

/** Longitude and latitude drawn straight or the grid's own plane, or the view from above a pole. */
export const ASPECTS = ['flat', 'north', 'south'] as const;
export type Aspect = (typeof ASPECTS)[number];

export interface Camera {
  /** In a plane whose longer side is 100, from the south-west corner. The middle when absent. */
  target?: [number, number];
  /** Doublings from the size at which the grid just fits. */
  zoom: number;
}

export interface Colouring {
  /** The ends of the scale, where they are not chosen from the values. */
  low?: number;
  high?: number;
  inverted?: boolean;
}

/** What is asked in the data's units. What is absent has its default. */
export interface Inquiry {
  /** In years. */
  period?: number;
  tail?: TailChoices;
  area?: Area | 'all';
  other?: Area;
  share?: number;
  value?: number;
  /** The size of an event set, and what all its events have at one place. */
  count?: number;
  given?: EventQuestion['given'];
}

export interface View {
  layer: LayerId;
  /** Which end of its interval a layer shows, if not the estimate. */
  bound?: 'lower' | 'upper';
  /** Whose probability the model layer shows, if not the likeliest model. */
  shownModel?: ClassifiedModel;
  ellipses: boolean;
  hatching: boolean;
  /** Whether a comparison's second map shows its difference from the first. */
  difference: boolean;
  colouring: Colouring;
  camera: Camera;
  /** The field on show, counted from 0. */
  time: number;
  selection?: Selection;
  tab: TabId;
  /** In time steps, for the joint risk. */
  returnPeriod: number;
  /** Since version 4. */
  inquiry?: Inquiry;
  /** Since version 5. It is chosen from the data when absent. */
  aspect?: Aspect;
  /** Since version 6. What was last asked where there is no gauge. */
  predicted?: PredictionRequest;
}

export const DEFAULT_VIEW: View = {
  layer: 'chi',
  ellipses: false,
  hatching: false,
  difference: false,
  colouring: {},
  camera: { zoom: 0 },
  time: 0,
  tab: 'estimates',
  returnPeriod: 100,
};

/** The one setting in which a second map differs from the first. */
export type Comparison =
  | { steps: [number, number] }
  | { tau: number }
  | { model: ModelId }
  | { window: number }
  | { neighbours: number };

export interface Description {
  data: DataReference;
  options: DataOptions;
  settings: Settings;
  /** See `LoadedEstimator`. Absent if nothing had been estimated. */
  weights?: string;
  /** The name of the estimator's file, under the custom prior. */
  estimator?: string;
  seed: number;
  bootstrap?: { resamples: number; seed: number };
  comparison?: Comparison;
  /** Those of the view's selection, in the order in which they were run. */
  opinions?: OpinionRequest[];
  view: View;
}
