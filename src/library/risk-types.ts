/** The library's public types for answers in the data's units. They are a promise too. */
import type { GivenSettings } from '../api/defaults';
import type { Area } from '../data/areas/area';
import type { DataOptions } from '../data/options';
import type { FigureOptions } from '../figures/options';
import type { LevelFlag, LevelMap, LevelStatus, TailSettings } from '../results/levels';
import type { AreaBasis, AreaRisk, EventSet } from '../results/risk';
import type { Settings } from '../results/settings';
import type { Tested } from '../risk/change';
import type { AnalysisOptions, Control, DataInput, TailmapMap } from './types';

export type { Area };

/** How tails are fitted. What is left out is chosen from the data. */
export interface TailOptions extends Partial<Omit<TailSettings, 'tau'>> {
  /** Each site's threshold is this quantile. */
  tailTau?: number;
}

interface Output {
  /** In Node, the file to write. */
  out?: string;
}

export interface LevelSettings
  extends TailOptions, FigureOptions, Control, Output, Pick<GivenSettings, 'steps'> {
  /** In years, or in steps where there are no dates. 50 by default. */
  period?: number;
  /** The same as `tailTau`. */
  tau?: number;
}

interface Report extends Output {
  files: string[];
  variable: string;
  preparation: DataOptions;
  warnings: string[];
}

type Layered = Pick<TailmapMap, 'columns' | 'toBlob'>;

export interface TailmapLevels
  extends
    Report,
    Layered,
    Pick<TailmapMap, 'toFigure'>,
    Pick<LevelMap, 'period' | 'unit' | 'definition'> {
  units: string;
  tail: TailSettings;
  /** Over the sites. */
  level: { least: number; median: number; greatest: number };
  statuses: Partial<Record<LevelStatus, number>>;
  flags: Partial<Record<LevelFlag, number>>;
}

interface AreaSettings
  extends TailOptions, Omit<AnalysisOptions, 'bootstrap' | 'lag' | 'level' | 'distance'> {
  /** GeoJSON or a shapefile, or an area written out. All the sites by default. */
  area?: DataInput | Area;
  /** The name or number of one of the file's features. */
  feature?: string;
}

export interface RiskSettings extends AreaSettings {
  other?: DataInput | Area;
  otherFeature?: string;
  share?: number;
  period?: number;
  value?: number;
}

export type RiskReport = Report & AreaRisk;

export interface EventSettings extends AreaSettings, Output {
  count?: number;
  /** With `value`, the place at which every event has it. */
  given?: [x: number, y: number];
  value?: number;
}

/** The arrays and `toBlob` are not enumerable. */
export interface TailmapEvents
  extends Report, AreaBasis, Pick<EventSet, 'sites' | 'values' | 'means' | 'rates' | 'observed'> {
  count: number;
  /** Of all the events together. */
  rate?: number;
  given?: { at: [x: number, y: number]; value: number; period: number };
  toBlob: (format: 'csv' | 'nc') => Blob;
}

export interface CompareSettings
  extends
    TailOptions,
    Output,
    FigureOptions,
    Omit<AnalysisOptions, 'bootstrap' | 'steps' | 'seed'>,
    Pick<GivenSettings, 'window' | 'neighbours'> {
  /** The first and last step of each period. The halves of the record by default. */
  first?: [number, number];
  second?: [number, number];
  period?: number;
  /** The false discovery rate, 0.05 by default. */
  fdr?: number;
}

export interface TailmapChanges
  extends Report, Layered, Pick<TailmapMap, 'toFigure'>, Partial<Settings> {
  /** With the times of their ends. */
  first: { steps: [number, number]; times: string[] };
  second: { steps: [number, number]; times: string[] };
  fdr: number;
  period?: number;
  tail?: TailSettings;
  weights: string;
  changes: Partial<Record<Tested, { tested: number; rose: number; fell: number }>>;
  statements: string[];
}
