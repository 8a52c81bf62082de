/**
 * Weighted multinomial logistic regression with a ridge, by Newton's method, and the sandwich
 * covariance H⁻¹JH⁻¹ of its fit at the origin. Class 0 is the baseline. Coefficients are by the
 * other classes and then by column, and the ridge is on their differences from the mean over all
 * classes, so that the choice of baseline does not matter.
 */
import type { Pause } from '../../jobs/checkpoint';
import { type CholeskyFactor, pivotedCholesky, solve } from '../../math/cholesky';
import { dot } from '../../math/summary';
import { crossProducts, crossResponse, type Design, eachRow } from './regression';

export interface Labelled extends Design {
  labels: Uint8Array;
  classes: number;
}

export interface Multinomial {
  coefficients: Float64Array;
  /** The fitted probabilities, by row and then by class. */
  fitted: Float64Array;
  /** Of the penalised loss. */
  hessian: CholeskyFactor;
}

/** Only there to keep the fit finite when a class is absent. */
const INTERCEPT_RIDGE = 1e-3;
const [MOST_STEPS, LEAST_GAIN] = [50, 1e-4];

export function probabilitiesAt(coefficients: Float64Array, row: Float64Array): number[] {
  const logits = [0];
  for (let at = 0; at < coefficients.length; at += row.length) {
    let logit = 0;
    for (let k = 0; k < row.length; k++) logit += coefficients[at + k] * row[k];
    logits.push(logit);
  }
  const top = Math.max(...logits);
  const odds = logits.map((logit) => Math.exp(logit - top));
  const total = odds.reduce((a, b) => a + b);
  return odds.map((value) => value / total);
}

export function probabilitiesAtOrigin({ coefficients }: Multinomial, { rows }: Design): number[] {
  const origin = rows[0].map((_, k) => Number(k === 0));
  return probabilitiesAt(coefficients, origin);
}

export async function fitMultinomial(
  { rows, weights, labels, classes }: Labelled,
  ridge: number,
  pause: Pause,
): Promise<Multinomial> {
  const size = rows[0].length;
  const length = (classes - 1) * size;
  const fitted = new Float64Array(rows.length * classes);
  const penalty = (i: number, j: number): number =>
    i % size === j % size
      ? (Number(i === j) - 1 / classes) * (i % size === 0 ? INTERCEPT_RIDGE : ridge)
      : 0;
  const pullOn = (coefficients: Float64Array): Float64Array =>
    coefficients.map((_, i) => coefficients.reduce((sum, b, j) => sum + penalty(i, j) * b, 0));

  /** Also fills `fitted`. */
  async function lossAt(coefficients: Float64Array): Promise<number> {
    let loss = dot(coefficients, pullOn(coefficients)) / 2;
    await eachRow(rows.length, pause, (i) => {
      fitted.set(probabilitiesAt(coefficients, rows[i]), i * classes);
      loss -= weights[i] * Math.log(fitted[i * classes + labels[i]] + Number.MIN_VALUE);
    });
    return loss;
  }

  async function curvature(): Promise<CholeskyFactor> {
    const blocks: ((j: number, k: number) => number)[][] = [];
    for (let a = 1; a < classes; a++) {
      blocks.push([]);
      for (let b = 1; b <= a; b++) {
        const bent = weights.map(
          (w, i) => w * fitted[i * classes + a] * (Number(a === b) - fitted[i * classes + b]),
        );
        blocks[a - 1].push(await crossProducts({ rows, weights: bent }, pause));
      }
    }
    return pivotedCholesky(length, (i, j) => {
      const block = blocks[Math.floor(Math.max(i, j) / size)][Math.floor(Math.min(i, j) / size)];
      return block(i % size, j % size) + penalty(i, j);
    });
  }

  let coefficients = new Float64Array(length);
  let loss = await lossAt(coefficients);
  for (let step = 0; ; step++) {
    const downhill = pullOn(coefficients).map((pull) => -pull);
    for (let a = 1; a < classes; a++) {
      const residual = (i: number): number => Number(labels[i] === a) - fitted[i * classes + a];
      const score = await crossResponse({ rows, weights }, residual, pause);
      score.forEach((value, k) => (downhill[(a - 1) * size + k] += value));
    }
    const hessian = await curvature();
    const move = solve(hessian, downhill);
    if (step === MOST_STEPS || !(dot(move, downhill) > LEAST_GAIN))
      return { coefficients, fitted, hessian };
    // A full step can overshoot when the classes are nearly separate.
    const [from, before] = [coefficients, loss];
    for (let share = 1; share === 1 || (loss > before && share > 1e-6); share /= 2) {
      coefficients = from.map((value, i) => value + share * move[i]);
      loss = await lossAt(coefficients);
    }
  }
}

/** Of `probabilitiesAtOrigin`, classes × classes, over fresh samples of independent rows. */
export async function covarianceAtOrigin(
  fit: Multinomial,
  design: Labelled,
  pause: Pause,
): Promise<Float64Array> {
  const { rows, weights, labels, classes } = design;
  const size = rows[0].length;
  const probabilities = probabilitiesAtOrigin(fit, design);
  // H⁻¹ times the gradient of each probability, which only the intercepts move.
  const directions = probabilities.map((p, c) => {
    const gradient = new Float64Array(fit.coefficients.length);
    for (let a = 1; a < classes; a++)
      gradient[(a - 1) * size] = p * (Number(a === c) - probabilities[a]);
    return solve(fit.hessian, gradient);
  });
  const covariance = new Float64Array(classes * classes);
  await eachRow(rows.length, pause, (i) => {
    const influences = directions.map((direction) => {
      let sum = 0;
      for (let a = 1; a < classes; a++) {
        const residual = Number(labels[i] === a) - fit.fitted[i * classes + a];
        for (let k = 0; k < size; k++) sum += residual * rows[i][k] * direction[(a - 1) * size + k];
      }
      return weights[i] * sum;
    });
    for (let k = 0; k < covariance.length; k++)
      covariance[k] += influences[Math.floor(k / classes)] * influences[k % classes];
  });
  return covariance;
}
