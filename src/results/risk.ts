/** The questions that can be asked of an area, and their answers. Rates are events in a year. */
import type { Area } from '../data/areas/area';
import type { ModelId } from '../processes';
import type { LevelCurve, LevelMap, TailSettings } from './levels';
import type { IntervalEstimate } from './row';

export interface RiskQuestion {
  /** All the sites when absent. */
  area?: Area;
  /** Asks how often both are hit together. */
  other?: Area;
  /** An area is hit when this share of it passes `value`, or else its own level for `period`. */
  share: number;
  period: number;
  value?: number;
}

export const DEFAULT_SHARE = 1 / 3;

/** A rate in the record, with its Poisson interval. */
export interface Count extends IntervalEstimate {
  events: number;
  years: number;
}

export interface Frequency extends IntervalEstimate {
  /** Absent if too little of the area is ever observed at once. */
  counted?: Count;
  /** If the sites, or the two areas, were independent, or completely dependent. */
  independent: number;
  dependent: number;
}

/** Of the mean over an area. */
export interface MeanLevel extends IntervalEstimate {
  period: number;
  /** Absent where the record is shorter than the period. */
  counted?: number;
  independent: number;
  /** The mean of the sites' own levels. */
  dependent: number;
  /** The areal reduction factor, which is the estimate over that. Absent where a ratio of values means nothing. */
  reduction?: IntervalEstimate;
}

export interface AreaFindings {
  hit: Frequency;
  /** The same for shares from a little to all. */
  byShare: (Frequency & { share: number })[];
  mean: MeanLevel;
  /** The same for other periods, and the largest means in the record. */
  byPeriod: MeanLevel[];
  observed: LevelCurve['observed'];
  /** With a second area: how often that is hit, and how often both are at one step. */
  otherHit?: Frequency;
  together?: Frequency;
}

export interface AreaSummary {
  name?: string;
  sites: number;
  /** In the square of the unit of distances. */
  size?: number;
}

/** What any answer about an area rests on. */
export interface AreaBasis extends Pick<LevelMap, 'unit' | 'definition' | 'warnings'> {
  area: AreaSummary;
  units: string;
  model: ModelId;
  tau: number;
  weights: string;
  tail: TailSettings;
  seed: number;
}

export interface AreaRisk
  extends AreaBasis, AreaFindings, Pick<RiskQuestion, 'share' | 'period' | 'value'> {
  other?: AreaSummary;
  /** The answers in sentences. */
  statements: string[];
}

export interface EventQuestion {
  area?: Area;
  count: number;
  /** Makes every event have this value at the site nearest to this place. */
  given?: { at: [x: number, y: number]; value: number };
}

export const DEFAULT_EVENTS = 1000;

/** Fields over an area, from the most extreme mean down. */
export interface EventFields {
  /** By event and then by site. */
  values: Float32Array;
  means: Float32Array;
}

export interface EventSet extends AreaBasis, EventFields {
  sites: number[];
  /** The rate that each event stands for. Given a value, events are equally likely and have none. */
  rates?: Float64Array;
  given?: { site: number; value: number; period: number };
  observed: EventFields & { times: string[] };
}
