/**
 * A model with noise, fitted to excesses over each gauge's threshold, which the latent variable X passes with the
 * chance 1 − τ. A gauge's `effect` is the log of its mean excess.
 */
import type { Rising } from '../../math/rising';
import type { Parameter } from '../../multivariate/model';
import type { Gauges } from '../gauges';
import type { Correlation } from '../layer';
import type { Tail } from '../margin';
import type { Curves } from './pass';

/** The model at some parameters, but for its layer. */
export interface Instance extends Curves {
  /** Beyond that of the parameters' bounds. */
  logPrior: number;
  tail: Tail;
  /** X at the threshold. */
  threshold: number;
  /** Turns excesses, in units of their mean, into X in place, and gives the sum of the log slopes. */
  lift: (excesses: Float64Array) => number;
  /** Between X and its normal score. */
  scores: () => Rising;
}

export interface Family {
  /** The parameters that change the correlation, and nothing else. */
  ofLayer: number[];
  correlationAt: (values: number[]) => Correlation;
  at: (values: number[]) => Instance;
}

/** A normal likelihood, for what the fields that are not fitted say of the margins. */
export interface Summary {
  /** The effects less their centre, and the precision of those, by rows. */
  offsets: Float64Array;
  precision: Float64Array;
  /** The generalised Pareto shape by L-moments. */
  shape: number;
  shapePrecision: number;
}

/** It can be sent to another thread. */
export interface Problem {
  gauges: Gauges;
  tau: number;
  thresholds: Float64Array;
  parameters: Parameter[];
  /** The centre of the effects, a guess at their spread, and where each starts. */
  effects: { centre: number; usual: number; starts: Float64Array };
  summary?: Summary;
}
