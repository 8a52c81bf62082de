/** The messages between the page and a worker. A worker holds at most one data set, for its whole life. */
import { type WindowChoice, type Resampling } from '../api/analyser';
import type { MethodRun } from '../api/fit';
import type { LevelOrder } from '../api/levels';
import type { PredictOrder } from '../api/prediction/predict';
import type { AreaOrder } from '../api/risk';
import type { ScoreOrder } from '../api/prediction/score';
import type { ModelFit } from '../checks/alternatives';
import type { ChiCurves } from '../checks/chi-points';
import type { Events } from '../checks/events';
import type { CheckRequest } from '../checks/model-check';
import type { Series } from '../checks/series';
import type { Area } from '../data/areas/area';
import { type DatasetInfo, type Layout, type Question, type LayoutKind } from '../data/dataset';
import type { Box } from '../data/fields';
import type { DataOptions } from '../data/options';
import type { Advice } from '../data/prepare/advice';
import type { Estimator } from '../estimator/estimator';
import type { EstimatorFile } from '../estimator/file';
import type { Progress } from '../jobs/checkpoint';
import type { Analysis, MapAnalysis } from '../results/analysis';
import type { Fit, Opinion } from '../results/fit';
import type { LevelCurve, LevelMap } from '../results/levels';
import type { MapResult } from '../results/map';
import type { PredictedField, Prediction, Scores } from '../results/prediction';
import type { AreaRisk, EventQuestion, EventSet, RiskQuestion } from '../results/risk';
import type { Row } from '../results/row';
import type { Settings, StationChoices } from '../results/settings';
import type { JointRisk } from '../risk/joint-risk';
import type { FileIdentity } from '../sharing/description';
import type { MapFormat } from '../sharing/exports/formats';
import type { Layers } from '../sharing/exports/layers';
import { type MapExport, type Subject } from '../sharing/exports/record';
import type { Saved } from '../sharing/saved';
import type { Simulation } from '../simulation/settings';
import type { BenchOptions, Measurement } from '../studies/benchmark/benchmark';
import type { CustomTraining } from '../studies/custom-estimator';
import type { CustomPlan } from '../training/custom-plan';
import type { BackendChoice, BackendStatus } from './backend';

export interface FilesOrigin {
  files: File[];
  options: DataOptions;
  /** Whether a table that is not plain is asked about, even though it can be read. */
  review?: boolean;
}

export type Origin = FilesOrigin | { simulation: Simulation };

export type Opened = DatasetInfo &
  Layout & {
    advice: Advice[];
    /** The span of all but the rarest values, for a colour scale that holds still over time. */
    typicalValues: [number, number];
    /** A time step with much to see. */
    notableTime: number;
    /** Why no settings could analyse it, if so. */
    problem?: string;
    /** For stations that can be analysed. */
    suggested?: StationChoices;
    /** For a grid, the side of window that suits it. */
    window?: number;
  };

/** What the page needs to know of an estimator file. */
export type EstimatorInfo = Pick<Estimator, 'id' | 'prior' | 'serves'> & {
  weights: string;
  layout: LayoutKind;
};

/** Those that look at the data on show, and estimate nothing. */
export interface DataCalls {
  open: (origin: Origin) => Opened;
  field: (time: number) => Float32Array;
  thresholds: (settings: Settings) => Float64Array;
}

export interface AnalysisCalls {
  analyse: (settings: Settings) => Analysis;
  fitWindow: (window: WindowChoice) => Fit;
  secondOpinion: (run: MethodRun) => Opinion;
  bootstrapMap: (request: Resampling & { analysis: MapAnalysis }) => Analysis;
  chiCurves: (request: CheckRequest) => ChiCurves;
  byThreshold: (request: CheckRequest) => { tau: number; row: Row }[];
  byModel: (request: CheckRequest) => ModelFit[];
  series: (request: CheckRequest) => Series;
  events: (request: CheckRequest) => Events;
  jointRisk: (request: CheckRequest & { period: number }) => JointRisk;
  levels: (order: LevelOrder) => LevelMap;
  levelCurve: (order: LevelOrder & { site: number }) => LevelCurve;
  areaRisk: (order: AreaOrder & RiskQuestion) => AreaRisk;
  eventSet: (order: AreaOrder & EventQuestion) => EventSet;
  predict: (
    order: Omit<PredictOrder, 'places' | 'rasters'> & { places?: File; rasters: File[] },
  ) => Prediction;
  score: (order: ScoreOrder) => Scores;
  /** These need no data. */
  prepare: (nothing: undefined) => undefined;
  benchmark: (options: BenchOptions) => undefined;
  readEstimator: (file: EstimatorFile) => EstimatorInfo;
  train: (plan: CustomPlan) => CustomTraining;
}

export interface Exported {
  blob: Blob;
  warning?: string;
}

/** Those that need neither data nor a network. */
export interface FileCalls {
  identify: (file: File) => FileIdentity;
  exportMap: (request: { map: MapExport; format: MapFormat }) => Exported;
  exportLayers: (request: { layers: Layers; format: MapFormat }) => Exported;
  exportEvents: (request: { subject: Subject; events: EventSet; format: MapFormat }) => Exported;
  readArea: (request: { file: File; companions: File[]; layout: Layout }) => {
    area: Area;
    notes: string[];
  };
  saveAnalysis: (request: { saved: Saved; files: File[] }) => Blob;
  readAnalysis: (file: File) => Saved & { files?: File[] };
}

export type Calls = DataCalls & AnalysisCalls & FileCalls;

export type CallName = keyof Calls;
export type Input<Name extends CallName> = Parameters<Calls[Name]>[0];
export type Output<Name extends CallName> = ReturnType<Calls[Name]>;

export interface Call<Name extends CallName = CallName> {
  kind: 'call';
  id: number;
  name: Name;
  input: Input<Name>;
  backend: BackendChoice;
  /** For settings with the custom prior. */
  estimator?: EstimatorFile;
}

export type Request = Call | { kind: 'cancel'; id: number };

/** A part of an answer, sent ahead of the whole. */
export type Piece =
  { tile: Box; result: MapResult } | { measurement: Measurement } | { settling: PredictedField };

export type Reply = { id: number } & (
  | { kind: 'progress'; progress: Progress }
  | { kind: 'piece'; piece: Piece }
  | { kind: 'backend'; status: BackendStatus }
  | { kind: 'done'; output: Output<CallName> }
  | { kind: 'failed'; message: string; about?: Question['about'] }
);
