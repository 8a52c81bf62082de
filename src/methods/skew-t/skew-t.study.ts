/** The sampler's calibration, and design 6 of Hazra, Reich, Shaby and Staicu (2020) at a smaller size. */
import gammaincinv from '@stdlib/math-base-special-gammaincinv';
import { unwatched } from '../../jobs/checkpoint';
import { drawGamma } from '../../math/chi-squared';
import { drawByLogWeight } from '../../math/log-sums';
import { normalCdf, normalQuantile } from '../../math/normal';
import type { Random } from '../../math/random';
import { solveRising } from '../../math/rising';
import { mean, standardDeviation } from '../../math/summary';
import { grown } from '../../math/tail-shape';
import type { Weights } from '../../neural/loading';
import { fromMargins } from '../../prediction/answers';
import type { Gauges } from '../../prediction/gauges';
import { surfacesOf } from '../../prediction/surface';
import { eachSet, rounded, type StudyOptions } from '../../trials/trial';
import {
  calibrationOf,
  emptyGauges,
  fitGauges,
  gaussianFields,
  leavingOut,
  oneChain,
  rankAmong,
} from '../predict-trials';
import { CHAIN, type Mixture, mixtureIn, SHAPE_SPREAD, startOf, USUAL_SPREAD } from './chain';
import { skewT } from './index';
import { LONGEST_MEMORY } from './memory';
import { type DayState, type Regime, survivalOf } from './regime';
import { censoredIn } from './run';
import { priorRegime } from './updates';

/** From the normal scores of w/σ and of σ², which is the inverse of the sampler's `scoresOf`. */
function stateWith({ freedom, scale }: Regime, [level, spread]: number[]): DayState {
  const variance = (freedom * scale) / 2 / gammaincinv(normalCdf(-spread), freedom / 2);
  return [-Math.sqrt(variance) * normalQuantile(normalCdf(-level) / 2), variance];
}

/** `memories` are the autocorrelations of the two scores. */
function simulated(
  gauges: Gauges,
  regimes: Regime[],
  memories: number[],
  random: Random,
): Float64Array {
  const weights = regimes.map(({ weight }) => Math.log(weight));
  const labels = Array.from(gauges.clock, () => drawByLogWeight(weights, random));
  let scores = memories.map(() => random.normal());
  const states = labels.map((k) => {
    scores = memories.map((phi, i) => phi * scores[i] + Math.sqrt(1 - phi * phi) * random.normal());
    return stateWith(regimes[k], scores);
  });
  const fields = regimes.map((regime) => gaussianFields(gauges, regime, random));
  return gauges.values.map((_, at) => {
    const [k, [lift, variance]] = [labels[at % gauges.count], states[at % gauges.count]];
    return (
      regimes[k].means[Math.floor(at / gauges.count)] +
      regimes[k].skew * lift +
      Math.sqrt(variance) * fields[k][at]
    );
  });
}

/** Whatever the labels: the weighted means of some of the regimes' numbers. */
const summaryOf = (regimes: Regime[]): number[] =>
  [
    ({ means }: Regime): number => means[0],
    ({ skew }: Regime): number => skew,
    ({ scale }: Regime): number => Math.log(scale),
    ({ nugget }: Regime): number => nugget,
  ].map((of) => regimes.reduce((sum, regime) => sum + regime.weight * of(regime), 0));
export const SUMMARY_NAMES = ['transform', 'mean', 'skew', 'scale', 'nugget'];

/** Where days depend, the two autocorrelations come last. The chain starts as the method's do. */
export async function calibrationRanks(
  autoregressive: boolean,
  length: number,
  random: Random,
): Promise<number[]> {
  const gauges = emptyGauges(10, 20, random);
  const [surfaces, concentration, shape] = [
    surfacesOf(gauges),
    drawGamma(1, random),
    SHAPE_SPREAD * random.normal(),
  ];
  const [roughness, rest, memories] = [
    surfaces.priorRoughness(USUAL_SPREAD, random),
    random.uniform() ** (1 / concentration),
    [0, 1].map(() => (autoregressive ? random.uniform(0, LONGEST_MEMORY) : 0)),
  ];
  const regimes = [1 - rest, rest].map((weight) => ({
    ...priorRegime(surfaces.drawOffsets(roughness, random), random),
    weight,
  }));
  gauges.values = simulated(gauges, regimes, memories, random).map((value) =>
    random.uniform() < 0.1 ? NaN : grown(value, shape),
  );
  // The method standardises its data, so sets that are far from standard are drawn again. Choosing sets by their data leaves the ranks uniform.
  const seen = gauges.values.filter((value) => !Number.isNaN(value));
  if (!(Math.abs(mean(seen)) < 1 && standardDeviation(seen) < 2))
    return calibrationRanks(autoregressive, length, random);
  const problem = {
    ...{ gauges, regimes: 2, autoregressive },
    ...censoredIn(gauges, { centre: 0, spread: 1, lowest: gauges.x.map(() => -1.3) }),
  };
  const numbersOf = (mixture: Omit<Mixture, 'roughness'>): number[] => [
    ...[mixture.shape, ...summaryOf(mixture.regimes)],
    ...(autoregressive ? mixture.memories : []),
  ];
  const chain = await oneChain(CHAIN, problem, startOf(problem, 1, random), length, random);
  const draws = Array.from(chain[0], (_, i) =>
    numbersOf(
      mixtureIn(
        chain.map((trace) => trace[i]),
        gauges.x.length,
      ),
    ),
  );
  return numbersOf({ shape, memories, regimes }).map((value, k) =>
    rankAmong(
      draws.map((draw) => draw[k]),
      value,
    ),
  );
}

const [FITTED, LEFT_OUT, FIELDS, LEVEL] = [30, 10, 100, 0.95];

const designSix = ({ x, y }: Gauges): Regime[] => [
  {
    weight: 0.25,
    means: x.map((east) => 0.5 - Math.sqrt(east)),
    skew: 1,
    freedom: 2,
    scale: 0.25,
    nugget: 0.1,
    smoothness: 0.5,
    range: 1,
  },
  {
    weight: 0.25,
    means: y.map((north) => -0.5 - Math.sqrt(north)),
    skew: -0.5,
    freedom: 4,
    scale: 0.16,
    nugget: 0.5,
    smoothness: 0.1,
    range: 0.1,
  },
  {
    weight: 0.5,
    means: x.map((east, k) => 1 + 2 * Math.sqrt(east * y[k])),
    skew: 1,
    freedom: 6,
    scale: 1,
    nugget: 0.9,
    smoothness: 2,
    range: 0.5,
  },
];
const inUnits = (value: number): number => 10 + 2 * grown(value, 0.2);

/** The error of the quantile at new places, with up to four regimes and with one. It is NaN where the chains did not converge. */
async function errorsInDesignSix(
  random: Random,
  seed: number,
  weights: Weights,
): Promise<number[]> {
  const all = emptyGauges(FITTED + LEFT_OUT, FIELDS, random);
  const regimes = designSix(all);
  all.values = simulated(all, regimes, [0, 0], random).map(inUnits);
  const [[gauges, places], survivals] = [leavingOut(all, LEFT_OUT), regimes.map(survivalOf)];
  const below = (site: number, x: number): number =>
    1 -
    regimes.reduce((sum, { weight, means }, k) => sum + weight * survivals[k](x - means[site]), 0);
  const truths = places.x.map((_, k) =>
    inUnits(solveRising((x) => below(FITTED + k, x), LEVEL, 0, 20)),
  );
  const errors: number[] = [];
  for (const given of [{ regimes: 4 }, { regimes: 1 }]) {
    const { members } = await fitGauges(skewT, gauges, given, seed, weights);
    const { value } = await fromMargins(
      { members, gauges, places, seed, checkpoint: unwatched },
      ({ quantile }) => quantile(LEVEL),
    );
    errors.push(rounded(Math.sqrt(mean(truths.map((truth, k) => (value[k] - truth) ** 2)))));
  }
  return errors;
}

export async function* study(
  options: StudyOptions,
  weights: Weights,
): AsyncGenerator<object, void> {
  for (const inTime of ['independent', 'autoregressive']) {
    const depends = inTime === 'autoregressive';
    const ranks = await eachSet(`calibration, ${inTime}`, options, (random) =>
      calibrationRanks(depends, 200, random),
    );
    const names = [...SUMMARY_NAMES, ...(depends ? ['memory_level', 'memory_spread'] : [])];
    yield { check: 'calibration', inTime, sets: ranks.length, ...calibrationOf(names, ranks) };
  }
  const errors = await eachSet(
    'design 6',
    { ...options, sets: Math.ceil(options.sets / 10) },
    (random, seed) => errorsInDesignSix(random, seed, weights),
  );
  yield {
    ...{ check: 'design 6', stations: FITTED, fields: FIELDS },
    mixture: errors.map(([own]) => own),
    single: errors.map(([, own]) => own),
  };
}
