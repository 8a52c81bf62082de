/** Reasons to treat an estimate with care. Saved maps hold a bit for each of `FLAGS`. */
import type { DataClass } from '../estimator/classes';
import type { Row } from './row';

export const FLAG_TEXT = {
  'prior-edge': 'An estimate is at the edge of the prior, so the truth may lie beyond it.',
  'long-range': 'The range is over twice the window, so it is an extrapolation.',
  'few-exceedances': 'There are fewer than 5 independent exceedances per cell.',
  'tied-threshold': 'In many cells the threshold falls among equal values, such as dry days.',
  misfit:
    'These data are unlike any the model would give (misfit check, 5% level), so intervals may be too narrow.',
  'chi-gap': 'Fitted χ misses the counted joint extremes by enough to matter.',
} as const;
export type Flag = keyof typeof FLAG_TEXT;
export const FLAGS = Object.keys(FLAG_TEXT) as Flag[];

export const FEW_EXCEEDANCES = 5;
export const hasFewExceedances = (effectiveFields: number, tau: number): boolean =>
  effectiveFields * (1 - tau) < FEW_EXCEEDANCES - 1e-9;

export const MISFIT_LEVEL = 0.05;

/** A gap between fitted and counted χ matters from this size, beyond the noise. */
export const GAP_LIMIT = 0.05;

/** The misfit test flags departures too small to matter, so it is no warning where the gap has been measured. */
export const warningFlags = (flags: Flag[], measured: boolean): Flag[] =>
  measured ? flags.filter((flag) => flag !== 'misfit') : flags;

export const CLASS_TEXT: Record<DataClass, string> = {
  'huser-wadsworth': 'the Huser–Wadsworth model',
  gaussian: 'the Gaussian model',
  'brown-resnick': 'the Brown–Resnick model',
  'inverted-brown-resnick': 'the inverted Brown–Resnick model',
  'huser-wadsworth.nugget': 'the Huser–Wadsworth model with a nugget',
  'gaussian.nugget': 'the Gaussian model with a nugget',
  noise: 'data with strong measurement noise',
  'two-regimes': 'two different regimes in one window',
  blocky: 'a coarser grid, upsampled',
};

export interface WindowResult {
  row: Row;
  flags: Flag[];
  /** What the data look like instead, when the misfit flag is raised. */
  suspect?: DataClass;
}

export type Verdict = 'dependent' | 'independent' | 'undecided';

/** Asymptotic dependence or independence is called when its probability is at least 0.95. */
export const verdictOf = (pDependent: number): Verdict =>
  pDependent >= 0.95 ? 'dependent' : pDependent <= 0.05 ? 'independent' : 'undecided';
