/**
 * φ learns its spreads on the training sets, where errors are smaller than on fresh ones, and by
 * how much depends on the data. So each spread is multiplied by a factor fitted on validation sets:
 * the exponential of a linear function of `covariatesOf`.
 */
import { LEARNED_START, SITE } from './channels';
import type { Summary } from './head';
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

/** Roughly centred on a 16 × 16 × 200 window at τ = 0.9. */
export function covariatesOf({ sums, tau }: Summary, spread: number): number[] {
  const cells = Math.max(1, sums[SITE.usable]);
  const exceedances = Math.min(MOST_EXCEEDANCES, 1 + sums[SITE.exceedances] / cells);
  const [size, amount, width] = [cells / 256, exceedances / 21, spread / 0.2].map(Math.log);
  // Gaps and edges both leave exceedances without a whole neighbourhood.
  const broken = 1 - sums[LEARNED_START] / (1 + sums[SITE.exceedances]);
  const squares = [size, amount, width].map((value) => (value * value) / 2);
  return [1, size, amount, width, Math.log(10 * (1 - tau)), 3 * (broken - 0.25), ...squares];
}

export const linear = (coefficients: number[], covariates: number[]): number =>
  coefficients.reduce((sum, value, j) => sum + value * covariates[j], 0);

export function calibrated(
  posterior: Posterior,
  summary: Summary,
  calibration: Calibration,
): Posterior {
  const p = posterior.centre.length;
  const factors = normalsOf(posterior).map(({ spread }, k) =>
    Math.exp(linear(calibration[k], covariatesOf(summary, spread))),
  );
  return {
    centre: posterior.centre,
    root: posterior.root.map((value, at) => value * factors[Math.floor(at / p)]),
    chi: posterior.chi.map(({ centre, spread }, k) => ({
      centre,
      spread: spread * factors[p + k],
    })),
  };
}
