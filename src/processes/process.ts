/** The interface behind which every model of extremal dependence stands. */
import type { Fields, FieldsShape } from '../data/fields';
import type { Points } from '../data/points';
import type { Steps } from '../jobs/steps';
import type { Random } from '../math/random';
import type { Dependence } from './dependence';

/** The product of a rows × inner and an inner × columns matrix, all stored by rows. */
export type MatrixProduct = (
  left: Float32Array,
  right: Float32Array,
  inner: number,
) => Float32Array;

export interface SimulationOptions {
  /** Sites anywhere, for fields that are one row. Not together with `east`. */
  points?: Points;
  /**
   * Gives up exactness for speed, for training sets only: Gaussian fields come from this
   * single-precision product, and Brown–Resnick proposals are reused from a pool.
   */
  shortcut?: MatrixProduct;
  /** Parameters at the east edge, reached smoothly from the west. Matérn models only. */
  east?: Dependence;
  /** Lag-one correlation in time of the Gaussian or exponential variables behind the fields. Not for r-Pareto or Student models. */
  persistence?: number;
  /** Conditions each field on its value at one site. Not together with `persistence`, nor for Student models. */
  given?: Given;
}

export interface Given {
  site: number;
  /** One for each field. */
  values: Float64Array;
}

/** Writes a field on unit exponential margins that has `value` at `site`. */
export type EventSampler = (site: number, value: number, out: Float32Array) => void;

export type SamplerMaker = (
  dependence: Dependence,
  points: Points,
  random: Random,
) => Steps<EventSampler>;

/** A measure of dependence between two sites whose distance is `scaled` times the range. */
export type PairMeasure = (scaled: number, dependence: Dependence) => number;

/** A value and its derivative. Passed in to be filled, since there are millions of calls. */
export interface Term {
  value: number;
  slope: number;
}

/**
 * The censored log density of two sites, up to terms free of the parameters. These enter through
 * one number, the pair's strength, and each `slope` is the derivative with respect to it.
 */
export interface PairDensity {
  /** From the unit exponential scale to the one on which the terms take their values. */
  transform: (x: number) => number;
  /** With its derivatives by the log of the scaled distance and by κ. */
  strength: (
    scaled: number,
    kappa: number,
  ) => { value: number; byLogScaled: number; byKappa: number };
  bothExceed: (first: number, second: number, strength: number, out: Term) => void;
  oneExceeds: (value: number, threshold: number, strength: number, out: Term) => void;
  noneExceeds: (threshold: number, strength: number, out: Term) => void;
}

/** χ_q as a function of δ and of one number for a pair, from 0 to 1: the slant of a Matérn layer, or θ − 1. */
export interface BySeparation {
  chi: (level: number, delta: number, separation: number) => number;
  /** How many steps along δ and along the separation a cubic table needs. */
  steps: [number, number];
}

export interface Process {
  name: string;
  /** What it assumes, for someone who must choose. */
  hint: string;
  /** How a methods paragraph names it. It cites `references`. */
  description: string;
  references: string[];
  /** The id of a like model, for a method that does not fit this one. */
  like?: string;
  /**
   * What κ and the range parametrise: the correlation of a Gaussian layer, which alone can have a
   * nugget; a power variogram; or the correlation of a Student process, which also has ν.
   */
  family: 'matern' | 'variogram' | 'student';
  hasDelta: boolean;
  /** Whether it models the extreme events of one whole region, and so cannot be mapped. */
  regional: boolean;
  /** Fields on unit exponential margins, with `dependence` in cells. */
  simulate: (
    dependence: Dependence,
    shape: FieldsShape,
    random: Random,
    options?: SimulationOptions,
  ) => Fields;
  /** For risks over an area, and event sets. */
  eventSampler?: SamplerMaker;
  /** χ_q: the chance that one site exceeds its q-quantile, given that the other does. */
  chiAt: (level: number) => PairMeasure;
  /** χ, the limit of χ_q as q → 1. */
  chiLimit: PairMeasure;
  /** The coefficient of tail dependence η of Ledford and Tawn (1996). */
  eta: PairMeasure;
  /** Where those are slow: the same from tables, to within 0.002, for maps and intervals. */
  tabulated?: Pick<Process, 'chiAt' | 'chiLimit'>;
  /** What the kernels need of a model that has weights. */
  bySeparation?: BySeparation;
  pairDensity?: PairDensity;
}
