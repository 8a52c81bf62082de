/** The simulations of Dombry, Engelke and Oesting (2017, Tables 2 and 3, section 6.2), and checks of the other models. */
import { inlineJob } from '../../jobs/executor';
import { timed } from '../../jobs/stopwatch';
import type { Random } from '../../math/random';
import { mean } from '../../math/summary';
import { grown } from '../../math/tail-shape';
import { familyOf } from '../../multivariate/families';
import { logistic } from '../../multivariate/logistic';
import { frechetByRanks, type JointSample } from '../../multivariate/sample';
import { intervalIn } from '../../results/row';
import type { Posterior } from '../../sampling/posterior';
import { eachSet, rounded, roundedMedian, shareOf, type StudyOptions } from '../../trials/trial';
import { FREEDOM_OPTION } from '../joint-options';
import { inUnitSquare, sampleOf, jointRequest } from '../joint-trials';
import { withDefaults } from '../options';
import { fullBayes, type FullBayesOptions } from './index';
import { onJoint } from './run';
import type { TrendEvidence } from './trend';

interface Case {
  label: Record<string, unknown>;
  /** Of the sets that are asked for. */
  share: number;
  given: Partial<FullBayesOptions>;
  truth: Record<string, number>;
  simulate: (random: Random) => JointSample;
}

const MAXIMA = 100;

/** With location and scale 1. */
const withShapes = (frechet: Float64Array[], shapeAt: (site: number) => number): JointSample => ({
  ...sampleOf(frechet),
  values: frechet.map((z) => z.map((value, site) => 1 + grown(Math.log(value), shapeAt(site)))),
});

const coverage = (sites: number, theta: number, margins: 'frechet' | 'ranks'): Case => ({
  label: { check: 'coverage', margins, sites, maxima: MAXIMA },
  ...{ share: 1, given: { margins }, truth: { theta } },
  simulate(random): JointSample {
    const frechet = logistic(sites, theta).simulate(MAXIMA, random);
    return sampleOf(margins === 'ranks' ? frechetByRanks(frechet) : frechet);
  },
});

const shapeError = (shape: number): Case => ({
  label: { check: 'shape', sites: 10, maxima: MAXIMA },
  ...{ share: 0.1, given: { margins: 'common-gev' }, truth: { theta: 0.4, shape } },
  simulate: (random) => withShapes(logistic(10, 0.4).simulate(MAXIMA, random), () => shape),
});

const trend = (perSite: number): Case => ({
  label: { check: 'trend', perSite, sites: 10, maxima: 15 },
  ...{ share: 0.1, given: { margins: 'common-gev', shapeTrend: 'order' }, truth: { theta: 0.5 } },
  simulate: (random) =>
    withShapes(logistic(10, 0.5).simulate(15, random), (site) => 1 + (site + 1) * perSite),
});

function simulatedFrom(
  model: 'brown-resnick' | 'extremal-t' | 'dirichlet',
  [size, maxima]: number[],
  margins: 'frechet' | 'ranks',
  share: number,
): Case {
  const truth: Record<string, number> =
    model === 'dirichlet' ? { alpha_1: 0.7, alpha_2: 1.5, alpha_3: 3 } : { lambda: 0.5, kappa: 1 };
  return {
    label: { check: model, margins, sites: size, maxima },
    ...{ share, given: { model, margins }, truth },
    simulate(random): JointSample {
      const points = inUnitSquare(size, random);
      const family = familyOf({ model, size, points, freedom: FREEDOM_OPTION.default });
      const frechet = family.at(Object.values(truth)).simulate(maxima, random);
      return sampleOf(margins === 'ranks' ? frechetByRanks(frechet) : frechet, points);
    },
  };
}

const THETAS = [0.1, 0.4, 0.7, 0.9];

const CASES = [
  ...[6, 10].flatMap((sites) => THETAS.map((theta) => coverage(sites, theta, 'frechet'))),
  ...THETAS.map((theta) => coverage(10, theta, 'ranks')),
  ...[-0.2, 0.4, 1].map(shapeError),
  ...[0, 0.04, 0.08].map(trend),
  simulatedFrom('dirichlet', [3, 60], 'ranks', 0.2),
  simulatedFrom('brown-resnick', [4, 60], 'ranks', 0.2),
  simulatedFrom('extremal-t', [4, 60], 'ranks', 0.2),
];

/** A fit that gives no interval counts as a miss. Each runs on one thread. */
async function lineOf(
  { label, share, given, truth, simulate }: Case,
  options: StudyOptions,
): Promise<object> {
  const [sets, name] = [Math.max(1, Math.round(share * options.sets)), { ...label, ...truth }];
  const chosen = withDefaults(fullBayes.options, given) as FullBayesOptions;
  const job = inlineJob(options.checkpoint);
  const fits = await eachSet(
    Object.values(name).join(' '),
    { ...options, sets },
    async (random) => {
      const sample = simulate(random);
      const [seconds, { row, output }] = await timed(() =>
        onJoint(sample, jointRequest(chosen, random.index(2 ** 31), job)),
      );
      const { sampler, shapeTrend } = output as {
        sampler: Posterior['sampler'];
        shapeTrend?: TrendEvidence;
      };
      return {
        row,
        sampler,
        seconds,
        settled: sampler.converged,
        factor: shapeTrend?.bayesFactor ?? NaN,
      };
    },
  );
  const scores = Object.entries(truth).map(([id, value]): [string, object] => {
    const intervals = fits.filter(({ settled }) => settled).map(({ row }) => intervalIn(row, id));
    const held = intervals.filter(
      ({ lower = NaN, upper = NaN }) => lower <= value && value <= upper,
    );
    const squares = intervals.map(({ estimate = NaN }) => (estimate - value) ** 2);
    return [
      id,
      {
        truth: value,
        coverage: shareOf(held.length, sets),
        bias: rounded(mean(intervals.map(({ estimate = NaN }) => estimate - value))),
        rmse: rounded(Math.sqrt(mean(squares))),
      },
    ];
  });
  return {
    ...{ ...label, sets, converged: fits.filter(({ settled }) => settled).length },
    ...Object.fromEntries(scores),
    ...(chosen.shapeTrend && { bayesFactor: roundedMedian(fits.map(({ factor }) => factor)) }),
    effectiveSize: roundedMedian(fits.map(({ sampler }) => sampler.effectiveSize)),
    seconds: roundedMedian(fits.map(({ seconds }) => seconds)),
  };
}

export async function* study(options: StudyOptions): AsyncGenerator<object, void> {
  for (const one of CASES) yield await lineOf(one, options);
}
