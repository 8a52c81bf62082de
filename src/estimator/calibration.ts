/**
 * φ learns its spreads on the training sets, where errors are smaller than on fresh ones, and by
 * how much depends on the data. So each spread is multiplied by a factor fitted on validation sets:
 * the exponential of a linear function of `covariatesOf`. kernels/assembly/portable/settle.ts applies it.
 */
import { clamp } from '../math/summary';
import type { Amount } from './features';
import { marginalOf, type Normal, type Posterior } from './posterior';

/** Coefficients for each of `normalsOf`. */
export type Calibration = number[][];

/** Those after the first four matter only where windows vary in size and gaps, and may be left out. */
export const BASIC_COVARIATES = 4;

/** Each z, then each logit χ. */
export const normalsOf = (posterior: Posterior): Normal[] => [
  ...Array.from(posterior.centre, (_, k) => marginalOf(posterior, k)),
  ...posterior.chi,
];

/** Beyond this many exceedances per site, the trend has a slope of its own. */
const MOST_EXCEEDANCES = 500;

/** Roughly centred on a 16 × 16 × 200 window at τ = 0.9. */
export function covariatesOf(
  { tau, cells, exceedances, neighbourhoods, inflation }: Amount,
  spread: number,
): number[] {
  const logSpread = Math.log(spread / 0.2);
  const size = Math.log(Math.max(1, cells) / 256);
  const perSite = 1 + exceedances / Math.max(1, cells);
  const amount = Math.log(Math.min(MOST_EXCEEDANCES, perSite) / 21);
  // Gaps and edges both leave exceedances without a whole neighbourhood.
  const broken = 1 - neighbourhoods / (1 + exceedances);
  return [
    1,
    size,
    amount,
    logSpread,
    Math.log(10 * (1 - tau)),
    3 * (broken - 0.25),
    (size * size) / 2,
    (amount * amount) / 2,
    (logSpread * logSpread) / 2,
    Math.log(clamp(inflation, 1, 100)),
    Math.log(clamp(perSite / MOST_EXCEEDANCES, 1, 20)),
  ];
}

export function linear(coefficients: number[], covariates: number[]): number {
  let sum = 0;
  for (let j = 0; j < coefficients.length; j++) sum += coefficients[j] * covariates[j];
  return sum;
}
