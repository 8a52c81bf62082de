/** Where the methods that predict take their thresholds and their first guesses from. */
import { Refusal } from '../data/refusal';
import { pauseIn } from '../jobs/checkpoint';
import { clamp } from '../math/summary';
import { type Parameter, valueAtShare } from '../multivariate/model';
import { fitStations } from '../neural/stations';
import { dryShares, type Gauges } from '../prediction/gauges';
import { transposed } from '../prediction/rows';
import type { Dependence } from '../processes/dependence';
import { regionAt } from '../regions/stations';
import type { FitRequest } from './method';

/** A threshold must leave this share of the values between it and the dry days. */
const CLEARANCE = 0.03;
const HIGHEST_LEVEL = 0.99;

export function thresholdLevel(gauges: Gauges, usual: number, given?: number): number {
  const driest = Math.max(...dryShares(gauges));
  const clear = Math.min(HIGHEST_LEVEL, Math.ceil(100 * (driest + CLEARANCE)) / 100);
  const level = given ?? clamp(usual, clear, HIGHEST_LEVEL);
  if (level > driest && level <= HIGHEST_LEVEL) return level;
  throw new Refusal(
    `A station is dry in ${Math.round(100 * driest)}% of its record, and the threshold must lie above that, so raise it or take totals over longer steps (--tau).`,
  );
}

export type Start = Pick<Dependence, 'range' | 'kappa' | 'delta'>;

/** The neural Huser–Wadsworth fit, with its range in spans. */
export async function neuralStart(
  gauges: Gauges,
  { load, checkpoint }: FitRequest<unknown>,
): Promise<Dependence> {
  const { count, x } = gauges;
  const fields = {
    width: x.length,
    height: 1,
    count,
    values: Float32Array.from(transposed(gauges.values, count)),
  };
  const region = { ...regionAt(fields, [...x.keys()], gauges), lag: 1 };
  const tau = Math.min(0.98, thresholdLevel(gauges, 0.8));
  const settings = { model: 'huser-wadsworth', tau } as const;
  const { dependence } = await fitStations(
    region,
    settings,
    await load.stations(),
    pauseIn(checkpoint, 'Starting'),
  );
  return { ...dependence, range: dependence.range * region.spacing };
}

/** A start must lie well inside the bounds. */
export function startingAt(parameter: Omit<Parameter, 'start'>, guess: number): Parameter {
  const [least, most] = [0.08, 0.92].map((share) => valueAtShare(parameter, share));
  return { ...parameter, start: clamp(guess, least, most) };
}

/** In spans. */
export const RANGE = {
  id: 'lambda',
  title: 'Range λ',
  units: 'distance',
  low: 0.02,
  high: 50,
  log: true,
} as const;
export const SMOOTHNESS = {
  id: 'kappa',
  title: 'Smoothness κ',
  decimals: 2,
  low: 0.08,
  high: 2.5,
  log: true,
} as const;
