/**
 * Which model the data look like, and whether the fitted one can be believed. One classifier, on
 * the estimators' own summary, tells the models and several kinds of misfit apart.
 *
 * The misfit score is the log odds against the classes that the fitted model covers. Its p-value
 * is the share of simulations from that model, with a like amount of data, that score as high.
 */
import { countBelow } from '../math/summary';
import type { EstimatorId } from './catalogue';
import { SITE } from './channels';
import {
  CLASSES,
  type DataClass,
  MAPPABLE_MODELS,
  MODEL_CLASSES,
  type ModelClass,
} from './classes';
import { type Head, runHead, type Summary } from './head';

/** The Gaussian model is Huser–Wadsworth at δ = 0, and a nugget may be of any size down to 0. */
const COVERS: Record<ModelClass, DataClass[]> = {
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
  /** In the order of `MAPPABLE_MODELS`, taken as equally likely beforehand and as the only options. */
  modelProbabilities: number[];
  misfitP: number;
  /** The likeliest class that the fitted model does not cover. */
  suspect: DataClass;
}

/** The class of an estimator's model, if the classifier serves it. */
export function classOf({ model, margins, nugget }: EstimatorId): ModelClass | undefined {
  const name = nugget ? `${model}.nugget` : model;
  return margins === 'ranks' ? MODEL_CLASSES.find((own) => own === name) : undefined;
}

export const DATA_AMOUNTS = 9;

/** Small, usual or large windows, crossed with few, usual or many exceedances per site. */
export function amountOfData({ sums }: Summary): number {
  const cells = sums[SITE.usable];
  const perSite = sums[SITE.exceedances] / cells;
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

export function misfitScore(outputs: Float32Array, fitted: ModelClass): number {
  const evidence = (covered: boolean): number =>
    logSumExp([...outputs].filter((_, k) => COVERS[fitted].includes(CLASSES[k]) === covered));
  return evidence(false) - evidence(true);
}

export async function diagnose(
  { head, temperature, nullScores }: Diagnostics,
  fitted: ModelClass,
  summaries: readonly Summary[],
  features?: Float64Array,
): Promise<Diagnosis[]> {
  const others = [...CLASSES.keys()].filter((k) => !COVERS[fitted].includes(CLASSES[k]));
  return (await runHead(head, summaries, features)).map((outputs, row) => {
    const reference = nullScores[MODEL_CLASSES.indexOf(fitted)][amountOfData(summaries[row])];
    const higher = reference.length - countBelow(reference, misfitScore(outputs, fitted));
    return {
      modelProbabilities: softmax(MAPPABLE_MODELS.map((_, k) => outputs[k] / temperature)),
      misfitP: (higher + 0.5) / (reference.length + 1),
      suspect: CLASSES[others.reduce((best, k) => (outputs[k] > outputs[best] ? k : best))],
    };
  });
}
