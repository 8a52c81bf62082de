/**
 * Censored bivariate log densities, as in Huser and Davison (2014), with their derivatives.
 *
 * Gaussian: values are normal scores, and the strength is the correlation ρ.
 * Brown–Resnick: values are e = 1/Z, and the strength is a = √(2γ). Then P(E₁ > e₁, E₂ > e₂) is
 * exp(−V), V = e₁Φ(w₁) + e₂Φ(w₂), w₁ = a/2 + log(e₁/e₂)/a, w₂ = a − w₁. Extremes are small e in
 * the max-stable model and large e in the inverted one.
 */
import { maternWithSlopes } from '../math/matern';
import {
  jointSurvival,
  normalCdf,
  normalDensity,
  normalLogDensity,
  normalQuantile,
  normalToExponential,
  slantOf,
} from '../math/normal';
import type { PairDensity, Term } from './process';

/** Reverses the order of unit exponential values and keeps their distribution. */
export const otherTail = (x: number): number => -Math.log(-Math.expm1(-x));

const logCdf = (z: number): number => -normalToExponential(-z);

export const gaussianDensity: PairDensity = {
  transform: (x) => -normalQuantile(Math.exp(-x)),
  strength(scaled, kappa) {
    const [rho, byLogScaled, byKappa] = maternWithSlopes(scaled, kappa);
    return { value: Math.min(rho, 1 - 1e-10), byLogScaled, byKappa };
  },
  bothExceed(first, second, rho, out) {
    const variance = 1 - rho * rho;
    const residual = second - rho * first;
    out.value = -0.5 * (Math.log(variance) + (residual * residual) / variance - second * second);
    out.slope = (rho + residual * first - (rho * residual * residual) / variance) / variance;
  },
  oneExceeds(value, threshold, rho, out) {
    const variance = 1 - rho * rho;
    const z = (threshold - rho * value) / Math.sqrt(variance);
    out.value = logCdf(z);
    const hazard = Math.exp(normalLogDensity(z) - out.value);
    out.slope = (hazard * (rho * threshold - value)) / (variance * Math.sqrt(variance));
  },
  noneExceeds(threshold, rho, out) {
    const probability = 2 * normalCdf(threshold) - 1 + jointSurvival(threshold, slantOf(rho));
    const density =
      Math.exp(-(threshold ** 2) / (1 + rho)) / (2 * Math.PI * Math.sqrt(1 - rho * rho));
    out.value = Math.log(probability);
    out.slope = density / probability;
  },
};

const variogramStrength: PairDensity['strength'] = (scaled, kappa) => {
  const value = Math.sqrt(2 * scaled ** kappa);
  return { value, byLogScaled: (value * kappa) / 2, byKappa: (value * Math.log(scaled)) / 2 };
};

/** log of exp(−V)·(Φ(w₁)Φ(w₂) + φ(w₁)/(a·e₂)), summed in logs since either part can underflow. */
function jointTerm(e1: number, e2: number, a: number, out: Term): void {
  const w1 = a / 2 + Math.log(e1 / e2) / a;
  const w2 = a - w1;
  const [cdf1, cdf2, density1] = [logCdf(w1), logCdf(w2), normalLogDensity(w1)];
  const apart = cdf1 + cdf2;
  const together = density1 - Math.log(a * e2);
  const total = Math.max(apart, together) + Math.log(1 + Math.exp(-Math.abs(apart - together)));
  out.value = total - e1 * Math.exp(cdf1) - e2 * Math.exp(cdf2);
  const growth =
    w2 * Math.exp(density1 + cdf2 - total) +
    w1 * Math.exp(normalLogDensity(w2) + cdf1 - total) -
    (1 + w1 * w2) * Math.exp(together - total);
  out.slope = growth / a - e1 * Math.exp(density1);
}

/** log of exp(−V)·Φ(w₁), plus e₁: the log chance that E₂ > e₂ given E₁ = e₁. */
function conditionalTerm(e1: number, e2: number, a: number, out: Term): void {
  const w1 = a / 2 + Math.log(e1 / e2) / a;
  const w2 = a - w1;
  const [cdf1, density1] = [logCdf(w1), normalLogDensity(w1)];
  out.value = cdf1 + e1 * Math.exp(logCdf(-w1)) - e2 * Math.exp(logCdf(w2));
  out.slope = (Math.exp(density1 - cdf1) * w2) / a - e1 * Math.exp(density1);
}

/** With its derivatives by log e₁ and log e₂, through which fitted margins enter. */
export interface TermWithMargins extends Term {
  byFirst: number;
  bySecond: number;
}

/** The max-stable model's whole censored log density of (e₁, e₂), from their logs. A site that does not exceed gives its threshold. */
export function maxStableTerm(
  log1: number,
  log2: number,
  first: boolean,
  second: boolean,
  a: number,
  out: TermWithMargins,
): void {
  const w1 = a / 2 + (log1 - log2) / a;
  const w2 = a - w1;
  const [cdf1, cdf2, density1, density2] = [
    logCdf(w1),
    logCdf(w2),
    normalLogDensity(w1),
    normalLogDensity(w2),
  ];
  const [part1, part2] = [Math.exp(log1 + cdf1), Math.exp(log2 + cdf2)];
  // The factor beside exp(−V), and the shares of it that its derivatives by w₁, w₂ and e₂ need.
  const apart = +first * cdf1 + +second * cdf2;
  const together = first && second ? density1 - Math.log(a) - log2 : -Infinity;
  const factor = Math.max(apart, together) + Math.log1p(Math.exp(-Math.abs(apart - together)));
  const joint = Math.exp(together - factor);
  const by1 = (first ? Math.exp(apart - cdf1 + density1 - factor) : 0) - w1 * joint;
  const by2 = second ? Math.exp(apart - cdf2 + density2 - factor) : 0;
  out.value = factor - part1 - part2;
  out.slope = (by1 * w2 + by2 * w1 - joint) / a - Math.exp(log1 + density1);
  out.byFirst = (by1 - by2) / a - part1;
  out.bySecond = (by2 - by1) / a - joint - part2;
}

export const maxStableDensity: PairDensity = {
  transform: otherTail,
  strength: variogramStrength,
  bothExceed: jointTerm,
  oneExceeds: conditionalTerm,
  noneExceeds(threshold, a, out) {
    out.value = -2 * threshold * normalCdf(a / 2);
    out.slope = -threshold * normalDensity(a / 2);
  },
};

export const invertedDensity: PairDensity = {
  transform: (x) => x,
  strength: variogramStrength,
  bothExceed: jointTerm,
  oneExceeds(value, threshold, a, out) {
    conditionalTerm(value, threshold, a, out);
    const complement = Math.max(1e-300, -Math.expm1(out.value));
    out.slope *= (complement - 1) / complement;
    out.value = Math.log(complement);
  },
  noneExceeds(threshold, a, out) {
    maxStableDensity.noneExceeds(threshold, a, out);
    const joint = Math.exp(out.value);
    const probability = 1 - 2 * Math.exp(-threshold) + joint;
    out.slope *= joint / probability;
    out.value = Math.log(probability);
  },
};
