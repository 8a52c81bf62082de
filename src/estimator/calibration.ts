/**
 * φ learns its spreads on the training sets, where errors are smaller than on fresh ones, and by
 * how much depends on the data. So each spread is multiplied by a factor fitted on validation sets:
 * the exponential of a linear function of `covariatesOf`.
 */
import type { Amount } from './features';
import { marginalOf, type Normal, type Posterior } from './posterior';

/** Coefficients for each of `normalsOf`. */
export type Calibration = number[][];

/** Those after the first four matter only where windows vary in size and gaps, and may be left out. */
export const BASIC_COVARIATES = 4;
export const COVARIATES = 9;

/** Each z, then each logit χ. */
export const normalsOf = (posterior: Posterior): Normal[] => [
  ...Array.from(posterior.centre, (_, k) => marginalOf(posterior, k)),
  ...posterior.chi,
];

/** Beyond this many exceedances per site there are too few validation sets to fit a trend. */
const MOST_EXCEEDANCES = 500;

/** Roughly centred on a 16 × 16 × 200 window at τ = 0.9. The fourth and the last are set by `withSpread`. */
function covariatesOfData({ tau, cells, exceedances, neighbourhoods }: Amount): number[] {
  const size = Math.log(Math.max(1, cells) / 256);
  const amount = Math.log(Math.min(MOST_EXCEEDANCES, 1 + exceedances / Math.max(1, cells)) / 21);
  // Gaps and edges both leave exceedances without a whole neighbourhood.
  const broken = 1 - neighbourhoods / (1 + exceedances);
  return [
    1,
    size,
    amount,
    NaN,
    Math.log(10 * (1 - tau)),
    3 * (broken - 0.25),
    (size * size) / 2,
    (amount * amount) / 2,
    NaN,
  ];
}

function withSpread(covariates: number[], spread: number): number[] {
  covariates[3] = Math.log(spread / 0.2);
  covariates[8] = covariates[3] ** 2 / 2;
  return covariates;
}

export const covariatesOf = (amount: Amount, spread: number): number[] =>
  withSpread(covariatesOfData(amount), spread);

export function linear(coefficients: number[], covariates: number[]): number {
  let sum = 0;
  for (let j = 0; j < coefficients.length; j++) sum += coefficients[j] * covariates[j];
  return sum;
}

/** In place. */
export function calibrate(
  posterior: Posterior,
  amount: Amount,
  calibration: Calibration,
): Posterior {
  const { centre, root, chi } = posterior;
  const p = centre.length;
  const covariates = covariatesOfData(amount);
  for (let k = 0; k < calibration.length; k++) {
    const { spread } = k < p ? marginalOf(posterior, k) : chi[k - p];
    const factor = Math.exp(linear(calibration[k], withSpread(covariates, spread)));
    if (k < p) for (let j = k; j < p; j++) root[k * p + j] *= factor;
    else chi[k - p].spread *= factor;
  }
  return posterior;
}
