/** From a series of maxima to the posterior, the comparison with independence, and the forecast, all in its own units. */
import { Refusal } from '../../data/refusal';
import { type Checkpoint, pauseIn } from '../../jobs/checkpoint';
import { gradually } from '../../jobs/steps';
import { type ChainCheck, checkChains } from '../../math/chains';
import { Random } from '../../math/random';
import {
  centralInterval,
  clamp,
  evenlyTaken,
  mean,
  quantile,
  standardDeviation,
} from '../../math/summary';
import type { IntervalEstimate } from '../../results/row';
import { type Forecast, forecast } from './forecast';
import { componentOf } from './mixture';
import { extremalIndex, type Parameters } from './model';
import { adaptedFilter } from './particle-filter';
import {
  clusteredPosterior,
  independentPosterior,
  logPrior,
  parametersAt,
  PATTERN_SPREADS,
} from './posterior';
import {
  type Estimate,
  logMeanOf,
  type Sample,
  sampleChains,
  type Target,
  tuneProposal,
} from './sampler';

export const REPORTED = {
  mu: ({ mu }): number => mu,
  psi: ({ psi }): number => psi,
  xi: ({ xi }): number => xi,
  sigma: ({ sigma }): number => sigma,
  theta: ({ alpha }): number => extremalIndex(alpha),
  alpha_00: ({ alpha }): number => alpha[0],
  alpha_01: ({ alpha }): number => alpha[1],
  alpha_10: ({ alpha }): number => alpha[2],
  alpha_11: ({ alpha }): number => alpha[3],
} satisfies Record<string, (parameters: Parameters) => number>;

export type Reported = keyof typeof REPORTED;
const MARGINAL: Reported[] = ['mu', 'psi', 'xi', 'sigma'];

/** The estimate is the posterior median. */
export interface Summary extends IntervalEstimate, ChainCheck {
  id: Reported;
  sd: number;
  chains: Float64Array[];
}

export interface ModelFit {
  summaries: Summary[];
  acceptance: number;
  /** The log marginal likelihood, in two ways. */
  byFilter: Estimate;
  byQuadrature: Estimate;
}

export interface SeriesFit {
  clustered: ModelFit;
  independent: ModelFit;
  forecast: Forecast;
  /** The interquartile range, or the standard deviation if that is larger by far. */
  spread: number;
}

export interface Effort {
  draws: number;
  particles: number;
  seed: number;
  checkpoint: Checkpoint;
}

/** The priors suit data of about this size, so it is made the interquartile range. */
const PRIOR_SPREAD = 0.3;

/** Where a GEV with a median of 0 and that spread lies, roughly, in the coordinates of posterior.ts. */
const START = {
  centre: [-0.06, Math.log(0.17), 0.1, Math.log(0.1)],
  spreads: [0.06, 0.5, 0.3, 0.5],
};

export const FILTER_RUNS = 10;
const FORECAST = { share: 0.1, most: 1000, each: 400 };

function centreAndSpread(observed: Float64Array): [number, number] {
  const [low, median, high] = [0.25, 0.5, 0.75].map((p) => quantile(observed, p));
  const sd = standardDeviation(observed);
  // Where most values are equal, the quartiles say nothing of the rest.
  return [median, high - low > sd / 100 ? high - low : sd];
}

function summarise(id: Reported, draws: Parameters[][]): Summary {
  const chains = draws.map((chain) => Float64Array.from(chain, REPORTED[id]));
  const all = Float64Array.from(draws.flat(), REPORTED[id]);
  const [lower, upper] = centralInterval(all);
  return {
    ...{ id, estimate: quantile(all, 0.5), lower, upper, sd: standardDeviation(all) },
    ...{ chains, ...checkChains(chains) },
  };
}

/** Around the margins of the independent fit, which clustering makes less certain, and over the prior of α. */
function startAfter({ chains }: Sample): typeof START {
  const margins = START.centre.map((_, i) => chains.flat().map((point) => point[i]));
  return {
    centre: [...margins.map(mean), 0, 0, 0],
    spreads: [...margins.map((draws) => 1.3 * standardDeviation(draws)), ...PATTERN_SPREADS],
  };
}

/** `series` must vary. */
export async function fitSeries(series: Float64Array, effort: Effort): Promise<SeriesFit> {
  const { particles, seed, checkpoint } = effort;
  const observed = series.filter(Number.isFinite);
  const [centre, spread] = centreAndSpread(observed);
  const scale = spread / PRIOR_SPREAD;
  const values = series.map((value) => (value - centre) / scale);
  const inUnits = ({ mu, psi, xi, sigma, alpha }: Parameters): Parameters => ({
    ...{ mu: centre + scale * mu, psi: scale * psi, sigma: scale * sigma },
    ...{ xi, alpha },
  });
  const inUnitsOfDensity = ({ estimate, standardError }: Estimate): Estimate => ({
    estimate: estimate - observed.length * Math.log(scale),
    standardError,
  });
  // A short series has the more awkward posterior, and the cheaper steps.
  const thinning = clamp(Math.round(600 / values.length), 1, 3);

  async function fitModel(
    name: string,
    target: Target,
    { centre: middle, spreads }: typeof START,
    draws: number,
    ids: Reported[],
  ): Promise<[ModelFit, Sample]> {
    const [random, plan] = [new Random(seed, 'moving maxima', name), { draws, thinning }];
    const start = componentOf(1, Float64Array.from(middle), (i, j) =>
      i === j ? spreads[i] ** 2 : 0,
    );
    const tuning = pauseIn(checkpoint, `Exploring the ${name} model`);
    const mixture = await tuneProposal(target, start, plan, random, tuning);
    if (!mixture)
      throw new Refusal(
        'No GEV comes near these values, so look for a code for missing among the lowest (--missing).',
      );
    const sample = await sampleChains(target, mixture, plan, random, (done, total) =>
      checkpoint({ phase: `Sampling the ${name} model`, done, total }),
    );

    const { best, logMarginalLikelihood: byQuadrature } = sample;
    const runs: number[] = [];
    while (runs.length < FILTER_RUNS) {
      const pause = pauseIn(checkpoint, `Filtering the ${name} model`, runs.length, FILTER_RUNS);
      runs.push(
        await gradually(adaptedFilter(values, parametersAt(best), particles, random), pause),
      );
    }
    // Chib's identity at the best draw, whose posterior ordinate the importance weights normalise.
    const filtered = logMeanOf(runs);
    // Where one run outweighs the rest, the delta method understates the error.
    const error = Math.max(
      filtered.standardError,
      standardDeviation(runs) / Math.sqrt(FILTER_RUNS),
    );
    const logOrdinate = target.logDensity(best) - byQuadrature.estimate;
    const byFilter = {
      estimate: filtered.estimate + logPrior(best) - logOrdinate,
      standardError: Math.hypot(error, byQuadrature.standardError),
    };

    const pause = pauseIn(checkpoint, 'Summarising');
    const [drawn, summaries]: [Parameters[][], Summary[]] = [[], []];
    for (const chain of sample.chains) {
      await pause();
      drawn.push(chain.map((point) => inUnits(parametersAt(point))));
    }
    for (const id of ids) {
      await pause();
      summaries.push(summarise(id, drawn));
    }
    const fit = {
      summaries,
      acceptance: sample.acceptance,
      byFilter: inUnitsOfDensity(byFilter),
      byQuadrature: inUnitsOfDensity(byQuadrature),
    };
    return [fit, sample];
  }

  const [independent, margins] = await fitModel(
    'independent',
    independentPosterior(values),
    START,
    Math.ceil(effort.draws / 3),
    MARGINAL,
  );
  const [clustered, { chains }] = await fitModel(
    'clustered',
    clusteredPosterior(values),
    startAfter(margins),
    effort.draws,
    Object.keys(REPORTED) as Reported[],
  );
  const taken = Math.min(Math.ceil(FORECAST.share * effort.draws), FORECAST.most);
  const some = evenlyTaken(chains.flat(), taken).map(parametersAt);
  const { next, usual } = await gradually(
    forecast(values, some, FORECAST.each, new Random(seed, 'moving maxima', 'forecast')),
    pauseIn(checkpoint, 'Forecasting'),
  );
  const restored = (value: number): number => centre + scale * value;
  return {
    ...{ clustered, independent, spread },
    forecast: { next: next.map(restored), usual: usual.map(restored) },
  };
}
