/** The library's public types. They are a promise to users: add to them, and take nothing away. */
import type { GivenSettings } from '../api/defaults';
import type { FitReport } from '../api/fit-report';
import type { MapReport } from '../api/map';
import type { SimulationChoices } from '../api/simulate';
import type { SiteChoice } from '../api/site';
import type { LayoutKind } from '../data/dataset';
import type { DataOptions } from '../data/options';
import type { FigureFormat, FigureOptions } from '../figures/options';
import type { Progress } from '../jobs/checkpoint';
import type { MethodId, METHODS } from '../methods';
import type { SETTING_NAMES } from '../methods/joint-options';
import type { OptionsOf } from '../methods/options';
import type { MapFormat } from '../sharing/exports/formats';
import type {
  PredictSettings,
  ScoreReport,
  ScoreSettings,
  TailmapPrediction,
} from './predict-types';
import type {
  CompareSettings,
  EventSettings,
  LevelSettings,
  RiskReport,
  RiskSettings,
  TailmapChanges,
  TailmapEvents,
  TailmapLevels,
} from './risk-types';

/** The address of a file or a Zarr store, a `File`, bytes, or in Node the path of a file or folder. */
export type DataInput = string | URL | Blob | ArrayBuffer | ArrayBufferView;

export interface Control {
  /** Aborting rejects the call with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export interface Scale {
  /** In Node, a bound on memory in MB. Data that do not fit go to a temporary file. */
  memory?: number;
  /** As in "2/8": only the second of eight bands of rows, for `merge`. Given to `open`, it reads no more than that needs. */
  part?: string;
}

export interface OpenOptions extends DataOptions, Control, Scale {
  /** With `part`, the widest window that the map will have. It is 32 by default. */
  window?: number;
  /** The most cores to use in Node. */
  threads?: number;
  /** In Node, a folder for what would go to a temporary file, so that another run need not read it again. A map with `out` clears it. */
  workFolder?: string;
  /** A table of the sites' ids and positions. */
  sites?: DataInput;
}

/** What `open` and `simulate` return, to be given to `fit` and `map` as it is. */
export interface TailmapData {
  readonly name: string;
  readonly kind: LayoutKind;
  readonly variable: string;
  readonly units: string;
  readonly times: readonly string[];
  /** A grid's two axes, or each station's position. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** By time and then by site, with a grid's cells from the south-west corner eastward. NaN is missing. Over 400 million are refused. */
  readonly values: Float32Array;
  readonly warnings: readonly string[];
}

export interface AnalysisOptions
  extends Omit<GivenSettings, 'prior' | 'window' | 'neighbours'>, Control {
  prior?: 'wide' | 'paper';
  /** A file from `tailmap train-own` or the page. */
  estimator?: DataInput;
  /** The number of resamples, or true for 1,000. */
  bootstrap?: number | boolean;
  seed?: number;
  /** The most cores to use in Node. A browser uses one. */
  threads?: number;
}

type Schemas = (typeof METHODS)[number]['options'];
type NamesIn<Schema> = Schema extends unknown ? keyof Schema : never;
type ValueIn<Schema, Name> = Schema extends unknown
  ? OptionsOf<Schema>[Name & keyof Schema]
  : never;
type MethodOptions = { [Name in NamesIn<Schemas>]?: ValueIn<Schemas, Name> };
type Shared = (typeof SETTING_NAMES)[number];

export interface FitSettings
  extends
    Omit<AnalysisOptions, 'model' | 'margins'>,
    Omit<MethodOptions, Shared | 'bootstrap'>,
    SiteChoice {
  model?: AnalysisOptions['model'] | ValueIn<Schemas, 'model'>;
  margins?: AnalysisOptions['margins'] | ValueIn<Schemas, 'margins'>;
  method?: MethodId;
  /** In Node, a folder that gets a CSV file of the estimates and of each part. */
  parts?: string;
}

export interface MapSettings
  extends AnalysisOptions, Scale, FigureOptions, Pick<GivenSettings, 'window' | 'neighbours'> {
  /** In Node, where to write the map: as .csv, .nc, .tif or .geojson, a figure as .png, .svg or .pdf, or a report as .html. */
  out?: string;
}

export interface MergeOptions extends Pick<MapSettings, 'out'>, FigureOptions, Control {}

/** The members below are not enumerable, so its JSON is the command line's. */
export interface TailmapMap extends MapReport {
  /** By name, as in the CSV file, with a value for each site. NaN where there is no estimate. */
  readonly columns: Readonly<Partial<Record<string, Float32Array>>>;
  toBlob: (format: MapFormat) => Blob;
  toFigure: (format: FigureFormat, options?: FigureOptions) => Promise<Blob>;
  /** One HTML file, with the summary, maps, checks, methods and command. */
  toReport: (options?: Pick<FigureOptions, 'title' | 'aspect'>) => Promise<Blob>;
}

export interface SimulateOptions extends SimulationChoices, Control {
  /** In Node, where to write the fields as NetCDF. */
  out?: string;
}

export interface Library {
  open: (input: DataInput | readonly DataInput[], options?: OpenOptions) => Promise<TailmapData>;
  fit: (data: TailmapData, options?: FitSettings) => Promise<FitReport>;
  map: (data: TailmapData, options?: MapSettings) => Promise<TailmapMap>;
  levels: (data: TailmapData, options?: LevelSettings) => Promise<TailmapLevels>;
  risk: (data: TailmapData, options?: RiskSettings) => Promise<RiskReport>;
  events: (data: TailmapData, options?: EventSettings) => Promise<TailmapEvents>;
  compare: (data: TailmapData, options?: CompareSettings) => Promise<TailmapChanges>;
  predict: (data: TailmapData, options?: PredictSettings) => Promise<TailmapPrediction>;
  score: (data: TailmapData, options?: ScoreSettings) => Promise<ScoreReport>;
  merge: (
    parts: readonly DataInput[],
    options?: MergeOptions,
  ) => Promise<Omit<TailmapMap, 'toReport'>>;
  simulate: (options?: SimulateOptions) => Promise<TailmapData>;
}
