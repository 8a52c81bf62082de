/** What is asked where there is no gauge, and the answers. */
import type { Layout } from '../data/dataset';
import type { MethodResult, OpinionRequest } from './fit';
import type { IntervalEstimate } from './row';

/** One of these. A `period` is in years, and a `day` is a date of the record or its step from 1. */
export interface Target {
  quantile?: number;
  period?: number;
  value?: number;
  day?: string;
}

export const TARGET_NAMES = ['quantile', 'period', 'value', 'day'] as const;
export const DEFAULT_QUANTILE = 0.99;

/** As a link holds it. */
export interface PredictionRequest extends Omit<OpinionRequest, 'sites'> {
  target: Target;
}

export interface PredictedField {
  /** A grid over the stations, or the places that were given. */
  layout: Layout;
  title: string;
  units: string;
  /** By place. NaN where a covariate or position is missing, and everywhere if the chains have not converged. */
  value: Float32Array;
  lower: Float32Array;
  upper: Float32Array;
  /** To the nearest station, and the distance beyond which a place is far from any. */
  distances: Float32Array;
  far: number;
  /** Of one day's field. */
  draws: Float32Array[];
}

export interface AreaHit {
  share: number;
  /** On one step. The estimate is 0 where it is too small to simulate. */
  chance: IntervalEstimate;
  /** The same at the stations inside, if there are any. */
  counted?: { stations: number; hits: number; steps: number };
  statement: string;
}

export interface Prediction extends PredictedField {
  request: PredictionRequest;
  converged: boolean;
  fit: MethodResult;
  /** The stations and fields that were fitted. */
  used: string;
  /** The method's own fields. */
  output: Record<string, unknown>;
  area?: AreaHit;
}

export const BASELINE = 'inverse-distance';

/** Means over the stations that were left out. All are NaN for a method that gave nothing. */
export interface MethodScore {
  method: string;
  name: string;
  quantileError: number;
  quantileCoverage: number;
  crps: number;
  tailCrps: number;
  coverage: number;
  seconds: number;
  /** Why it gave nothing. */
  problem?: string;
}

export interface Scores {
  quantile: number;
  units: string;
  /** How many were left out, and on how many days they were scored. */
  stations: number;
  days: number;
  /** The baseline is last. */
  scores: MethodScore[];
  statements: string[];
}
