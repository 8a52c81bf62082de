/** What a method of estimation declares, what it is given, and what it returns. */
import type { LayoutKind } from '../data/dataset';
import type { Preparation } from '../data/options';
import type { AnyTask, Job } from '../jobs/executor';
import type { JointSample } from '../multivariate/sample';
import type { LoadedGrid, StationLoader } from '../neural/loading';
import type { Fitting } from '../prediction/fitting';
import type { Gauges } from '../prediction/gauges';
import type { ModelId } from '../processes';
import type { Bounds } from '../processes/prior';
import type { Region } from '../regions/grid';
import type { LaggedSites } from '../regions/stations';
import type { MethodResult } from '../results/fit';
import type { Settings } from '../results/settings';
import type { Topic } from '../results/topics';
import type { OptionSchema, OptionsOf, OptionValues } from './options';

/** A station's id, or a cell's centre. */
export type SiteName = string | number[];

/** Its settings and options have been checked. */
export interface FitRequest<Options = OptionValues> extends Job {
  settings: Settings;
  options: Options;
  seed: number;
  /** The trained estimator that the settings name. */
  load: { grid: () => Promise<LoadedGrid>; stations: () => ReturnType<StationLoader> };
  siteName: (site: number) => SiteName;
}

export interface Findings extends MethodResult {
  /** The method's own fields in the line that `tailmap fit` prints. */
  output?: Record<string, unknown>;
}

/** With the grid's index of each of its cells. */
export type GridWindow = Region & { sites: ArrayLike<number> };

/** The record of one cell or station, in the data's units. NaN is missing. */
export interface SiteSeries {
  /** For people: a station's id, or a cell's place. */
  name: string;
  values: Float32Array;
  times: string[];
  /** What has been done to the values already. */
  preparation: Preparation;
}

export interface JointFindings extends Omit<Findings, 'joint' | 'flags'> {
  /** As in "the logistic model". */
  fitted: string;
}

/**
 * Without `onGrid`, a grid's cells are taken as scattered sites. A method with a `seriesModel` has `onSeries`
 * alone, a `joint` one `onJoint`, and one that `predicts` `onGauges`.
 */
export interface Runner<Options = OptionValues> {
  onGrid?: (window: GridWindow, request: FitRequest<Options>) => Promise<Findings>;
  onSites?: (region: LaggedSites, request: FitRequest<Options>) => Promise<Findings>;
  onSeries?: (series: SiteSeries, request: FitRequest<Options>) => Promise<Findings>;
  onJoint?: (sample: JointSample, request: FitRequest<Options>) => Promise<JointFindings>;
  onGauges?: (record: Gauges, request: FitRequest<Options>) => Promise<Fitting>;
  /** Those that it gives to an executor, so that other threads can find them. Each one's id begins with the method's and a point. */
  tasks?: AnyTask[];
}

/** The settings that not every method can honour. */
export const OPTIONAL_SETTINGS = ['prior', 'margins', 'nugget', 'estimator'] as const;

/** It must stay light, since the page's form and the command line's help load every one. */
export interface Method<Options = OptionValues> {
  id: string;
  name: string;
  /** What it answers, for someone who must choose. */
  question: string;
  /** Under which the page offers it. */
  topic: Topic;
  references: readonly string[];
  layouts: readonly LayoutKind[];
  /**
   * Set by a method that fits one site's series: its model, as a methods paragraph names it. It then
   * has no spatial `models`, and of the settings takes only `steps`.
   */
  seriesModel?: string;
  /**
   * Set by a method that fits a few sites or variables together: how many, and the fewest complete rows. It has no
   * spatial `models` either. If its options include `block`, it gets block maxima, and otherwise the whole record.
   */
  joint?: { sites: Bounds; fewestRows: number };
  /** Set by a method that fits margins and dependence at stations, to predict between them. It has no spatial `models` either. */
  predicts?: boolean;
  models: readonly ModelId[];
  /** Whether it chooses among its models itself. */
  choosesModel?: boolean;
  /** It refuses the rest, unless they have their defaults. With `estimator`, it runs a trained network. */
  honours: readonly (typeof OPTIONAL_SETTINGS)[number][];
  /** The censoring levels that it takes on a grid, if not the estimators'. */
  gridTau?: Bounds;
  options: OptionSchema;
  /** For a line of the table of estimates, where the options change it. */
  title?: (options: Options) => string;
  /** For a methods paragraph, it ends "We fitted the model by". It cites `references`. */
  describe: (options: Options) => string;
  load: () => Promise<Runner<Options>>;
}

type Defined<Id, Schema> = Omit<Method, 'id' | 'options'> & { id: Id; options: Schema };

/** Types `title`, `describe` and the runner by the schema. The api checks options against it before any of them is called. */
export const defineMethod = <const Id extends string, Schema extends OptionSchema>(
  method: Method<OptionsOf<Schema>> & { id: Id; options: Schema },
): Defined<Id, Schema> => method as unknown as Defined<Id, Schema>;

/** For a method that needs no trained estimator, and so no more than some exceedances. */
export const ANY_TAU: Bounds = [0, 0.999];

/** A spatial one works under a map's settings, such as the model and τ. The others take only `steps`. */
export type MethodKind = 'spatial' | 'series' | 'joint' | 'predictor';

export const kindOf = ({
  seriesModel,
  joint,
  predicts,
}: Pick<Method, 'seriesModel' | 'joint' | 'predicts'>): MethodKind =>
  seriesModel ? 'series' : joint ? 'joint' : predicts ? 'predictor' : 'spatial';

/** Whether its estimates stand beside a map's, as those of the others, which have their own tabs, do not. */
export const isSecondOpinion = (method: Method): boolean =>
  ['spatial', 'series'].includes(kindOf(method));
