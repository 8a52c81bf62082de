/** The sampler's calibration, and design 6 of Hazra, Reich, Shaby and Staicu (2020) at a smaller size. */
import { unwatched } from '../../jobs/checkpoint';
import { drawGamma } from '../../math/chi-squared';
import { drawByLogWeight } from '../../math/log-sums';
import type { Random } from '../../math/random';
import { solveRising } from '../../math/rising';
import { mean } from '../../math/summary';
import { grown } from '../../math/tail-shape';
import type { Weights } from '../../neural/loading';
import { fromMargins } from '../../prediction/answers';
import { type Gauges, takeGauges } from '../../prediction/gauges';
import { surfacesOf } from '../../prediction/surface';
import { eachSet, rounded, type StudyOptions } from '../../trials/trial';
import {
  calibrationOf,
  emptyGauges,
  fitGauges,
  gaussianFields,
  oneChain,
  rankAmong,
} from '../predict-trials';
import { CHAIN, mixtureIn, SHAPE_SPREAD, USUAL_SPREAD } from './chain';
import type { Assignment } from './days';
import { skewT } from './index';
import { freshDayState, type Regime, survivalOf } from './regime';
import { censoredIn } from './run';
import { priorRegime } from './updates';

function simulated(gauges: Gauges, regimes: Regime[], random: Random): Assignment {
  const labels = Array.from(gauges.clock, () =>
    drawByLogWeight(
      regimes.map(({ weight }) => Math.log(weight)),
      random,
    ),
  );
  const [states, fields] = [
    labels.map((k) => freshDayState(regimes[k], random)),
    regimes.map((regime) => gaussianFields(gauges, regime, random)),
  ];
  const filled = gauges.values.map((_, at) => {
    const [k, [lift, variance]] = [labels[at % gauges.count], states[at % gauges.count]];
    return (
      regimes[k].means[Math.floor(at / gauges.count)] +
      regimes[k].skew * lift +
      Math.sqrt(variance) * fields[k][at]
    );
  });
  return { filled, labels, states };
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

/** The chain starts at the truth, since the prior's data can be too wild for the usual start. That tests its target, and not its reach. */
export async function calibrationRanks(length: number, random: Random): Promise<number[]> {
  const gauges = emptyGauges(10, 20, random);
  const [surfaces, concentration, shape] = [
    surfacesOf(gauges),
    drawGamma(1, random),
    SHAPE_SPREAD * random.normal(),
  ];
  const [roughness, rest] = [
    surfaces.priorRoughness(USUAL_SPREAD, random),
    random.uniform() ** (1 / concentration),
  ];
  const regimes = [1 - rest, rest].map((weight) => ({
    ...priorRegime(surfaces.drawOffsets(roughness, random), random),
    weight,
  }));
  const assignment = simulated(gauges, regimes, random);
  gauges.values = assignment.filled.map((value) =>
    random.uniform() < 0.1 ? NaN : grown(value, shape),
  );
  // Choosing sets by their data leaves the ranks uniform.
  if (gauges.values.some((value) => Math.abs(value) > 50)) return calibrationRanks(length, random);
  const problem = {
    gauges,
    regimes: 2,
    autoregressive: false,
    ...censoredIn(gauges, { centre: 0, spread: 1, lowest: gauges.x.map(() => -0.8) }),
  };
  const truth = [shape, ...summaryOf(regimes)];
  const chain = await oneChain(
    CHAIN,
    problem,
    { ...assignment, shape, concentration, roughness, regimes, memories: [0, 0] },
    length,
    random,
  );
  const draws = Array.from(chain[0], (own, i) => [
    own,
    ...summaryOf(
      mixtureIn(
        chain.map((trace) => trace[i]),
        gauges.x.length,
      ).regimes,
    ),
  ]);
  return truth.map((value, k) =>
    rankAmong(
      draws.map((draw) => draw[k]),
      value,
    ),
  );
}

const [FITTED, LEFT_OUT, FIELDS, LEVEL] = [20, 10, 100, 0.95];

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

export async function* study(
  options: StudyOptions,
  weights: Weights,
): AsyncGenerator<object, void> {
  const ranks = await eachSet('calibration', options, (random) => calibrationRanks(60, random));
  yield { check: 'calibration', sets: ranks.length, ...calibrationOf(SUMMARY_NAMES, ranks) };

  const errors = await eachSet(
    'design 6',
    { ...options, sets: Math.ceil(options.sets / 20) },
    async (random, seed) => {
      const all = emptyGauges(FITTED + LEFT_OUT, FIELDS, random);
      const [regimes, sites] = [designSix(all), [...all.x.keys()]];
      all.values = simulated(all, regimes, random).filled.map(inUnits);
      const [gauges, places, survivals] = [
        takeGauges(all, sites.slice(0, FITTED)),
        takeGauges(all, sites.slice(FITTED)),
        regimes.map(survivalOf),
      ];
      const truths = sites
        .slice(FITTED)
        .map((site) =>
          inUnits(
            solveRising(
              (x) =>
                1 -
                regimes.reduce(
                  (sum, { weight, means }, k) => sum + weight * survivals[k](x - means[site]),
                  0,
                ),
              LEVEL,
              0,
              20,
            ),
          ),
        );
      const found: number[] = [];
      for (const most of [10, 1]) {
        const { members } = await fitGauges(skewT, gauges, { regimes: most }, seed, weights);
        const { value } = await fromMargins(
          { members, gauges, places, seed, checkpoint: unwatched },
          ({ quantile }) => quantile(LEVEL),
        );
        found.push(rounded(Math.sqrt(mean(truths.map((truth, k) => (value[k] - truth) ** 2)))));
      }
      return found;
    },
  );
  yield {
    check: 'design 6',
    stations: FITTED,
    fields: FIELDS,
    mixture: errors.map(([own]) => own),
    single: errors.map(([, own]) => own),
  };
}
