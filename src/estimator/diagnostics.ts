/**
 * Which model the data look like, and whether the fitted one can be believed. One classifier, on
 * the estimators' own summary, tells the models and several kinds of misfit apart.
 *
 * The misfit score is the log odds against the classes that the fitted model covers. Its p-value
 * is the share of simulations from that model, with a like amount of data, that score as high.
 */
import { inKernel } from '../kernels/kernel';
import { knownOf } from '../kernels/known';
import {
  Check,
  RESULT_MISFIT_P,
  RESULT_PROBABILITIES,
  RESULT_SIZE,
  RESULT_SUSPECT,
} from '../kernels/layout';
import { type Address, type Machine, putRecord } from '../kernels/machine';
import { clamp } from '../math/summary';
import type { EstimatorId } from './catalogue';
import { CLASSES, CLASSIFIED_MODELS, type DataClass, MODEL_CLASSES } from './classes';
import type { Estimator } from './estimator';
import { type Amount, amountFacts, type Described } from './features';
import { type Head, putHead } from './head';

/** The last has no class of its own, and its estimator brings its null scores. */
export const FITTED_CLASSES = [...MODEL_CLASSES, 'scaled-inverted-brown-resnick'] as const;
export type FittedClass = (typeof FITTED_CLASSES)[number];

/** The Gaussian model is Huser–Wadsworth at δ = 0, and a nugget may be of any size down to 0. */
const COVERS: Record<FittedClass, DataClass[]> = {
  'scaled-inverted-brown-resnick': ['inverted-brown-resnick', 'huser-wadsworth'],
  'huser-wadsworth': ['huser-wadsworth', 'gaussian'],
  gaussian: ['gaussian'],
  'brown-resnick': ['brown-resnick'],
  'inverted-brown-resnick': ['inverted-brown-resnick'],
  'huser-wadsworth.nugget': [
    'huser-wadsworth',
    'gaussian',
    'huser-wadsworth.nugget',
    'gaussian.nugget',
    'noise',
  ],
  'gaussian.nugget': ['gaussian', 'gaussian.nugget'],
};

export interface Diagnostics {
  head: Head;
  /** Divides the outputs, so that probabilities are calibrated on validation sets. */
  temperature: number;
  /** Evenly spaced quantiles of the score, by model class and then by `amountOfData`. */
  nullScores: Float32Array[][];
}

export interface Diagnosis {
  /** In the order of `CLASSIFIED_MODELS`, taken as equally likely beforehand and as the only options. */
  modelProbabilities: number[];
  misfitP: number;
  /** The likeliest class that the fitted model does not cover. */
  suspect: DataClass;
}

/** The class of an estimator's model, if the classifier serves it. */
export function classOf({ model, margins, nugget }: EstimatorId): FittedClass | undefined {
  const name = nugget ? `${model}.nugget` : model;
  return margins === 'ranks' ? FITTED_CLASSES.find((known) => known === name) : undefined;
}

export const DATA_AMOUNTS = 9;

/** Small, usual or large windows, crossed with few, usual or many exceedances per site. */
export function amountOfData({ cells, exceedances }: Amount): number {
  const perSite = exceedances / cells;
  return (
    3 * (Number(cells > 50) + Number(cells > 180)) + Number(perSite > 8) + Number(perSite > 35)
  );
}

export function logSumExp(values: readonly number[]): number {
  const most = Math.max(...values);
  return most + Math.log(values.reduce((sum, value) => sum + Math.exp(value - most), 0));
}

export function softmax(values: readonly number[]): number[] {
  const total = logSumExp(values);
  return values.map((value) => Math.exp(value - total));
}

/**
 * The log weights of the classes as alternatives to a fitted model. These overlap the Gaussian
 * model most, so at full weight they would use up its false alarms. Chosen on validation sets.
 */
const EMPHASIS: Partial<Record<DataClass, number>> = {
  'inverted-brown-resnick': -1,
  'huser-wadsworth.nugget': -3,
  'gaussian.nugget': -3,
  noise: -1,
};

/** For the null scores. kernels/assembly/portable/diagnosis.ts scores the data in the same way. */
export function misfitScorer(fitted: FittedClass): (outputs: Float32Array) => number {
  const covered = CLASSES.map((name) => COVERS[fitted].includes(name));
  const weights = CLASSES.map((name, k) => (covered[k] ? 1 : Math.exp(EMPHASIS[name] ?? 0)));
  return (outputs) => {
    let [against, towards] = [0, 0];
    for (let k = 0; k < CLASSES.length; k++) {
      const evidence = weights[k] * Math.exp(clamp(outputs[k], -300, 300));
      if (covered[k]) towards += evidence;
      else against += evidence;
    }
    return Math.log(against / towards);
  };
}

/** Writes the diagnoses of some windows among their results, from the addresses of their `Known` and their features. */
export type Diagnoser = (
  windows: Address,
  length: number,
  features: Address,
  results: Address,
) => void;

export function diagnoserOn(
  machine: Machine,
  { head, temperature, nullScores }: Diagnostics,
  fitted: FittedClass,
  ownScores?: Float32Array[],
): Diagnoser {
  const references = ownScores ?? nullScores[FITTED_CLASSES.indexOf(fitted)];
  const starts = new Int32Array(references.length + 1);
  references.forEach(({ length }, k) => (starts[k + 1] = starts[k] + length));
  const emphases = Float32Array.from(CLASSES, (name) =>
    COVERS[fitted].includes(name) ? 1 : (EMPHASIS[name] ?? 0),
  );
  const check = putRecord(
    machine,
    {
      [Check.Classes]: CLASSES.length,
      [Check.Emphases]: machine.put(emphases),
      [Check.Starts]: machine.put(starts),
      [Check.Scores]: machine.gather(
        references.map((source) => ({ source, from: 0, bytes: source.byteLength })),
      ),
    },
    { [Check.Temperature]: temperature },
  );
  const { stride, apply } = putHead(machine, head);
  return (windows, length, features, results) =>
    machine.dispatch(
      'diagnoseWindows',
      length,
      windows,
      check,
      apply(features, length),
      stride,
      results,
    );
}

export function diagnose(
  diagnostics: Diagnostics,
  fitted: FittedClass,
  { features, amounts }: Described,
): Diagnosis[] {
  return inKernel((kernel) => {
    const [known, results] = [
      kernel.put(knownOf(amounts.map(amountFacts))),
      kernel.reserve(4 * RESULT_SIZE * amounts.length),
    ];
    diagnoserOn(kernel, diagnostics, fitted)(known, amounts.length, kernel.put(features), results);
    return amounts.map((_, i) => {
      const result = kernel.floats(results + 4 * RESULT_SIZE * i, RESULT_SIZE);
      return {
        modelProbabilities: CLASSIFIED_MODELS.map((__, k) => result[RESULT_PROBABILITIES + k]),
        misfitP: result[RESULT_MISFIT_P],
        suspect: CLASSES[result[RESULT_SUSPECT]],
      };
    });
  });
}

export const canDiagnose = ({ id, nullScores }: Pick<Estimator, 'id' | 'nullScores'>): boolean =>
  nullScores ? classOf(id) !== undefined : MODEL_CLASSES.some((known) => known === classOf(id));
