/** Simulated gauges, and simulation-based calibration (Talts et al. 2018), for the studies and tests of methods that predict. */
import gammainc from '@stdlib/math-base-special-gammainc';
import { DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import { inlineJob } from '../jobs/executor';
import type { Random } from '../math/random';
import { mean } from '../math/summary';
import type { Weights } from '../neural/loading';
import type { Fitted } from '../prediction/fitting';
import { type Gauges, takeGauges } from '../prediction/gauges';
import { type Correlation, logDistances, lowerOf } from '../prediction/layer';
import { product } from '../prediction/rows';
import type { IntervalEstimate } from '../results/row';
import { type Chains, type ChainTask, runChains } from '../sampling/chains';
import { rounded, roundedMedian, shareOf } from '../trials/trial';
import { inUnitSquare, jointRequest } from './joint-trials';
import type { Method } from './method';
import { type OptionValues, withDefaults } from './options';

/** In the unit square, and still without values. */
export const emptyGauges = (size: number, count: number, random: Random): Gauges => ({
  ...inUnitSquare(size, random),
  ...{ covariates: [], span: 1, floor: -Infinity, wet: -Infinity, count },
  values: new Float64Array(size * count),
  clock: new Float64Array(count).map((_, t) => t),
});

/** Those that are fitted, and the last `count`. */
export function leavingOut(all: Gauges, count: number): [Gauges, Gauges] {
  const sites = [...all.x.keys()];
  return [takeGauges(all, sites.slice(0, -count)), takeGauges(all, sites.slice(-count))];
}

/** By gauge and then by day. */
export const gaussianFields = (
  gauges: Gauges,
  correlation: Correlation,
  random: Random,
): Float64Array =>
  product(
    lowerOf(correlation, logDistances(gauges)),
    gauges.values.map(() => random.normal()),
    gauges.count,
    true,
  );

/** With its defaults, but for `given`, on this thread. */
export async function fitGauges(
  method: Method,
  gauges: Gauges,
  given: OptionValues,
  seed: number,
  weights: Weights,
): Promise<Fitted> {
  const [{ onGauges }, options] = [await method.load(), withDefaults(method.options, given)];
  if (!onGauges) throw new Error(`${method.name} does not predict.`);
  const request = jointRequest(options, seed);
  const fitting = await onGauges(gauges, {
    ...request,
    load: { ...request.load, stations: () => weights.stations(DEFAULT_ESTIMATOR) },
  });
  return fitting({ ...inlineJob(), draws: Number(options.draws) });
}

export async function oneChain<State, Shared>(
  task: ChainTask<State, Shared>,
  shared: Shared,
  start: State,
  length: number,
  random: Random,
): Promise<Chains[number]> {
  const plan = { seed: random.index(2 ** 31), warmUp: Math.ceil(length / 2), length };
  return (await runChains(task, shared, [start], plan, inlineJob())).chains[0];
}

export type Recovered = Partial<IntervalEstimate> & { truth: number };

/** Over the fits that gave an estimate. The error is the mean absolute one. */
export function recoveryOf(all: Recovered[]): object {
  const fits = all.filter((fit): fit is Required<Recovered> => Number.isFinite(fit.estimate));
  const held = fits.filter(({ truth, lower, upper }) => lower <= truth && truth <= upper);
  return {
    given: fits.length,
    median: roundedMedian(fits.map(({ estimate }) => estimate)),
    error: rounded(mean(fits.map(({ truth, estimate }) => Math.abs(estimate - truth)))),
    width: rounded(mean(fits.map(({ lower, upper }) => upper - lower))),
    coverage: shareOf(held.length, fits.length),
  };
}

export const rankAmong = (draws: ArrayLike<number>, truth: number): number =>
  mean(Array.from(draws, (draw) => Number(draw < truth)));

const BINS = 4;

/** Where the truth is drawn from the prior, its rank among a right sampler's draws is uniform. `ranks` are by set and then by quantity. */
export function calibrationOf(
  names: string[],
  ranks: number[][],
): Record<string, { quarters: number[]; p: number }> {
  return Object.fromEntries(
    names.map((name, k) => {
      const quarters = Array.from(
        { length: BINS },
        (_, bin) =>
          ranks.filter((own) => Math.min(BINS - 1, Math.floor(BINS * own[k])) === bin).length,
      );
      const expected = ranks.length / BINS;
      const statistic = quarters.reduce(
        (sum, count) => sum + (count - expected) ** 2 / expected,
        0,
      );
      return [name, { quarters, p: rounded(gammainc(statistic / 2, (BINS - 1) / 2, true, true)) }];
    }),
  );
}
