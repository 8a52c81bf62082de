/**
 * φ learns its spreads on the training sets, where errors are smaller than on fresh ones, and by
 * how much depends on the data. So each spread is multiplied by a factor fitted on validation sets:
 * the exponential of a linear function of `covariatesOf`.
 */
import { SITE } from './channels';
import type { Summary } from './head';
import { marginalOf, type Normal, type Posterior } from './posterior';

/** Coefficients for each of `normalsOf`. */
export type Calibration = number[][];

export const COVARIATES = 4;

/** Each z, then each logit χ. */
export const normalsOf = (posterior: Posterior): Normal[] => [
  ...Array.from(posterior.centre, (_, k) => marginalOf(posterior, k)),
  ...posterior.chi,
];

/** Beyond this many exceedances per site there are too few validation sets to fit a trend. */
const MOST_EXCEEDANCES = 500;

/** Roughly centred on a 16 × 16 × 200 window at τ = 0.9. */
export function covariatesOf({ sums }: Summary, spread: number): number[] {
  const cells = Math.max(1, sums[SITE.usable]);
  const exceedances = Math.min(MOST_EXCEEDANCES, 1 + sums[SITE.exceedances] / cells);
  return [1, Math.log(cells / 256), Math.log(exceedances / 21), Math.log(spread / 0.2)];
}

export const linear = (coefficients: number[], covariates: number[]): number =>
  covariates.reduce((sum, value, j) => sum + value * coefficients[j], 0);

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
