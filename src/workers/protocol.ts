/** The messages between the page and a worker. A worker holds at most one data set, for its whole life. */
import type { Analysis, MapAnalysis } from '../analysis/analysis';
import type { BenchOptions, Measurement } from '../analysis/benchmark/benchmark';
import type { ModelFit } from '../analysis/closer/alternatives';
import type { ChiCurves } from '../analysis/closer/chi-points';
import type { Events } from '../analysis/closer/events';
import type { JointRisk } from '../analysis/closer/joint-risk';
import type { LookRequest } from '../analysis/closer/look';
import type { Series } from '../analysis/closer/series';
import type { MapFormat } from '../analysis/exports/files';
import type { MapExport } from '../analysis/exports/record';
import type { Fit } from '../analysis/fit';
import type { MethodId, MethodOptions } from '../analysis/methods/catalogue';
import type { MethodFit } from '../analysis/methods/subject';
import type { OwnTraining } from '../analysis/own-estimator';
import type { MapResult, Row } from '../analysis/results';
import type { Selection } from '../analysis/selection';
import type { Settings } from '../analysis/settings';
import type { FileIdentity } from '../analysis/sharing/description';
import type { Saved } from '../analysis/sharing/saved';
import type { Simulation } from '../analysis/simulation-settings';
import type { StationChoices } from '../analysis/stations/settings';
import type { Progress } from '../analysis/task';
import type { EstimatorFile } from '../analysis/toolkit';
import type { DatasetInfo, Layout, Question } from '../data/dataset';
import type { Box } from '../data/fields';
import type { DataOptions } from '../data/options';
import type { Advice } from '../data/prepare/advice';
import type { BackendChoice, BackendStatus } from '../estimator/backend';
import type { Estimator } from '../estimator/estimator';
import type { OwnPlan } from '../training/own-plan';

export interface FilesOrigin {
  files: File[];
  options: DataOptions;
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
  };

interface Resampling {
  resamples: number;
  seed: number;
}

/** A pixel's window under these settings, a drawn region, or else the whole grid. */
export interface WindowChoice {
  settings: Settings;
  selection?: Selection;
}

/** What the page needs to know of an estimator file. */
export type EstimatorInfo = Pick<Estimator, 'id' | 'prior' | 'serves'> & { weights: string };

/** Those that look at the data on show, and need no network. */
export interface DataMethods {
  open: (origin: Origin) => Opened;
  field: (time: number) => Float32Array;
  thresholds: (settings: Settings) => Float64Array;
}

export interface NetworkMethods {
  analyse: (settings: Settings) => Analysis;
  fitWindow: (window: WindowChoice) => Fit;
  runMethod: (request: LookRequest & { method: MethodId; options: MethodOptions }) => MethodFit;
  bootstrapWindow: (request: Resampling & WindowChoice) => Fit;
  bootstrapMap: (request: Resampling & { analysis: MapAnalysis }) => Analysis;
  chiCurves: (request: LookRequest) => ChiCurves;
  byThreshold: (request: LookRequest) => { tau: number; row: Row }[];
  byModel: (request: LookRequest) => ModelFit[];
  series: (request: LookRequest) => Series;
  events: (request: LookRequest) => Events;
  jointRisk: (request: LookRequest & { period: number }) => JointRisk;
  /** These need no data. */
  prepare: (nothing: undefined) => undefined;
  benchmark: (options: BenchOptions) => undefined;
  readEstimator: (file: EstimatorFile) => EstimatorInfo;
  train: (plan: OwnPlan) => OwnTraining;
}

/** Those that need neither data nor a network. */
export interface FileMethods {
  identify: (file: File) => FileIdentity;
  exportMap: (request: { map: MapExport; format: MapFormat }) => { blob: Blob; warning?: string };
  saveAnalysis: (request: { saved: Saved; files: File[] }) => Blob;
  readAnalysis: (file: File) => Saved & { files?: File[] };
}

export type Methods = DataMethods & NetworkMethods & FileMethods;

export type Method = keyof Methods;
export type Input<Name extends Method> = Parameters<Methods[Name]>[0];
export type Output<Name extends Method> = ReturnType<Methods[Name]>;

export interface Call<Name extends Method = Method> {
  kind: 'call';
  id: number;
  method: Name;
  input: Input<Name>;
  backend: BackendChoice;
  /** For settings with the custom prior. */
  estimator?: EstimatorFile;
}

export type Request = Call | { kind: 'cancel'; id: number };

/** A part of an answer, sent ahead of the whole. */
export type Piece = { tile: Box; result: MapResult } | { measurement: Measurement };

export type Reply = { id: number } & (
  | { kind: 'progress'; progress: Progress }
  | { kind: 'piece'; piece: Piece }
  | { kind: 'backend'; status: BackendStatus }
  | { kind: 'done'; output: Output<Method> }
  | { kind: 'failed'; message: string; about?: Question['about'] }
);
