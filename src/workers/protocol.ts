/** The messages between the page and a worker. A worker holds one data set for its whole life. */
import type { Fit } from '../analysis/fit';
import type { MapResult } from '../analysis/results';
import type { Settings } from '../analysis/settings';
import type { Simulation } from '../analysis/simulation-settings';
import type { Progress } from '../analysis/task';
import type { DatasetInfo, Layout, Question } from '../data/dataset';
import type { DataOptions } from '../data/options';
import type { Advice } from '../data/prepare/advice';
import type { BackendChoice, BackendStatus } from '../estimator/backend';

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
  };

export interface Analysis {
  settings: Settings;
  /** A map, or else one fit to the whole region. */
  map?: MapResult;
  fit?: Fit;
  truth?: MapResult['columns'];
}

interface MapWithSettings {
  map: MapResult;
  settings: Settings;
}

interface Resampling {
  resamples: number;
  seed: number;
}

/** A pixel's window under these settings, or the whole region if there is no pixel. */
export interface WindowChoice {
  settings: Settings;
  pixel?: number;
}

export interface Methods {
  open: (origin: Origin) => Opened;
  field: (time: number) => Float32Array;
  thresholds: (settings: Settings) => Float64Array;
  analyse: (settings: Settings) => Analysis;
  pairwise: (window: WindowChoice) => Fit;
  bootstrapWindow: (request: Resampling & WindowChoice) => Fit;
  bootstrapMap: (request: Resampling & MapWithSettings) => MapResult;
  csv: (request: MapWithSettings) => Blob;
}

export type Method = keyof Methods;
export type Input<Name extends Method> = Parameters<Methods[Name]>[0];
export type Output<Name extends Method> = ReturnType<Methods[Name]>;

export interface Call<Name extends Method = Method> {
  kind: 'call';
  id: number;
  method: Name;
  input: Input<Name>;
  backend: BackendChoice;
}

export type Request = Call | { kind: 'cancel'; id: number };

export type Reply = { id: number } & (
  | { kind: 'progress'; progress: Progress }
  | { kind: 'backend'; status: BackendStatus }
  | { kind: 'done'; output: Output<Method> }
  | { kind: 'failed'; message: string; about?: Question['about'] }
);
