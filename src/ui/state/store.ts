/** Everything the page shows. Components read it here and change it through the other files in this folder. */
import { create } from 'zustand';
import { useShallow } from 'zustand/react/shallow';
import type { Ring } from '../../data/areas/area';
import type { Question } from '../../data/dataset';
import type { Grid } from '../../data/grid';
import type { DataOptions } from '../../data/options';
import type { EstimatorFile } from '../../estimator/file';
import type { Browsing } from '../../pictures/level-pictures';
import type { LevelMap } from '../../results/levels';
import type { PredictedField, Prediction, Scores } from '../../results/prediction';
import type { Topic } from '../../results/topics';
import type { BackendChoice, BackendStatus } from '../../workers/backend';
import type { Progress } from '../../jobs/checkpoint';
import type { Analysis } from '../../results/analysis';
import type { Opinion } from '../../results/fit';
import type { MapResult } from '../../results/map';
import { DEFAULT_SETTINGS, type Settings } from '../../results/settings';
import {
  type Comparison,
  DEFAULT_VIEW,
  type FileIdentity,
  type View,
  type Inquiry,
} from '../../sharing/description';
import type { Saved } from '../../sharing/saved';
import type { Simulation } from '../../simulation/settings';
import type { EstimatorInfo, Opened } from '../../workers/protocol';

/** Where data come from. */
export type Provenance =
  | { kind: 'simulation'; simulation: Simulation }
  | { kind: 'example' | 'files' }
  | { kind: 'address'; address: string };

export interface Material {
  provenance: Provenance;
  /** None for a simulation, or for results that were saved without their data. */
  files: File[];
  options: DataOptions;
  /** Set for files that are new to the user, so that a table that is not plain is shown first. */
  review?: boolean;
}

/** `hasData` is false while only saved results are on show. */
export type Source = Opened & Material & { hasData: boolean };
export type GridSource = Extract<Source, { grid: Grid }>;

/** Files that cannot be opened until the user has answered. */
export interface Asking extends Material {
  /** Empty where nothing is wrong, and a table is only to be looked over. */
  message: string;
  about: Question['about'];
}

/** A shared or saved analysis that needs something from the user. */
export interface Waiting {
  saved: Saved;
  need: 'files' | 'consent' | 'estimator';
  /** What was offered, and is not what the analysis was made with. */
  offered?: File[];
  /** Saved results can be read meanwhile, so the request is then made quietly. */
  quiet: boolean;
}

export type CustomEstimator = EstimatorInfo & {
  file: EstimatorFile;
  /** It came before data of its kind, and is for the next such. */
  awaitsData?: boolean;
};

export type AreaSlot = 'area' | 'other';

/** An area that is being drawn or picked on the map, or some sites. Corners are in the data's own x and y. */
export type Sketch =
  | ({ slot: AreaSlot } & ({ corners: Ring } | { stations: string[] } | { place: true }))
  | { sites: number[] };

export type PredictedLayer = 'value' | 'lower' | 'upper' | number;

export interface Ungauged {
  source: Source;
  prediction?: Prediction;
  /** The map from chains that are still running. */
  settling?: PredictedField;
  /** A number is that of a draw. */
  layer: PredictedLayer;
  scores?: Scores;
  places?: File;
  rasters: File[];
}

export interface State {
  source?: Source;
  /** Of the source's files, once they have been hashed. */
  identities?: FileIdentity[];
  settings: Settings;
  estimator?: CustomEstimator;
  comparison?: Comparison;
  seed: number;
  view: View;

  /** Each carries its own settings, which lag behind while an estimate runs or after it is cancelled. */
  analysis?: Analysis;
  second?: Analysis;
  /** The tiles so far of a map under way. */
  filling?: MapResult;
  /** Other fits to the selection. */
  opinions: Opinion[];
  /** For the methods on a few sites. */
  picked?: number[];
  /** Of the one whose parts are drawn, if not the last. */
  shownTitle?: string;
  /** The return levels on show: one map, or two where periods are compared. */
  levels?: LevelMap[];
  browsing?: Browsing;
  /** Where there is no gauge. Each is kept only for the `source` that it is of. */
  ungauged?: Ungauged;
  sketch?: Sketch;
  field?: Float32Array;
  thresholds?: Float64Array;
  /** While the fields run as an animation. */
  playing?: boolean;

  /** The question that is open, if not that of the layer on show. */
  topic?: Topic;
  /** Whether the details are open, once the user has said. */
  details?: boolean;
  /** The method that the details offer first. */
  method?: string;
  /** Counts the steps back and forward, after each of which typed boxes are filled anew. */
  revision: number;

  backendChoice: BackendChoice;
  backend?: BackendStatus;
  progress?: Progress & { secondsLeft?: number };
  error?: { message: string; retry?: () => void };
  /** Things to know that stop nothing. */
  warnings: string[];
  asking?: Asking;
  waiting?: Waiting;
  dialog?: 'link' | 'export' | 'train' | 'table';
  /** Switches to a newer version of the app, once one has been downloaded. */
  update?: () => void;
}

/** Unlike the command line, the page starts by choosing the model. */
export const START_SETTINGS: Settings = { ...DEFAULT_SETTINGS, auto: true };

export const useStore = create<State>(() => ({
  settings: START_SETTINGS,
  seed: 1,
  view: DEFAULT_VIEW,
  opinions: [],
  backendChoice: 'auto',
  warnings: [],
  revision: 0,
}));

const pick = <From, Key extends keyof From>(from: From, keys: Key[]): Pick<From, Key> =>
  Object.fromEntries(keys.map((key) => [key, from[key]])) as Pick<From, Key>;

/** Renders again only when one of `keys` changes, which matters while the map is dragged. */
export const useFields = <Key extends keyof State>(...keys: Key[]): Pick<State, Key> =>
  useStore(useShallow((state) => pick(state, keys)));

export const useView = <Key extends keyof View>(...keys: Key[]): Pick<View, Key> =>
  useStore(useShallow((state) => pick(state.view, keys)));

export const shownAmong = (opinions: Opinion[], title: string | undefined): Opinion | undefined =>
  opinions.find((opinion) => opinion.title === title) ?? opinions.at(-1);

/** Fits to a few sites have a tab of their own, where there are tabs. */
export const shownOpinion = ({
  opinions,
  shownTitle,
  view,
  analysis,
}: State): Opinion | undefined =>
  shownAmong(
    opinions.filter(
      ({ result }) => !analysis || Boolean(result.joint) === (view.tab === 'together'),
    ),
    shownTitle,
  );

/** Until the user picks, those of the last such fit, as after a link is opened. */
export const pickedSites = ({ picked, opinions }: State): number[] | undefined =>
  picked ?? opinions.findLast(({ result }) => result.joint)?.request.sites;

export const changeView = (change: Partial<View>): void =>
  useStore.setState(({ view }) => ({ view: { ...view, ...change } }));

export const changeInquiry = (change: Inquiry): void =>
  changeView({ inquiry: { ...useStore.getState().view.inquiry, ...change } });

export const useInquiry = (): Inquiry => useStore(({ view }) => view.inquiry) ?? {};

export const warn = (warning: string): void =>
  useStore.setState(({ warnings }) => ({ warnings: [...new Set([...warnings, warning])] }));

/** The prediction that the map shows in place of the stations' fits. */
export const shownPrediction = ({ ungauged, source, view }: State): PredictedField | undefined =>
  view.tab === 'predict' && ungauged && ungauged.source === source
    ? (ungauged.settling ?? (ungauged.prediction?.converged ? ungauged.prediction : undefined))
    : undefined;
