/** The mixture of skew-t processes (Hazra, Reich, Shaby and Staicu 2020), from gauges to members. */
import { pauseIn } from '../../jobs/checkpoint';
import { gradually } from '../../jobs/steps';
import { drawByLogWeight } from '../../math/log-sums';
import { solveRising } from '../../math/rising';
import { clamp, mean, standardDeviation } from '../../math/summary';
import { grown, reduced } from '../../math/tail-shape';
import { type Censored, kindsOf } from '../../prediction/censored';
import { chainFitting, type Fitted, type Fitting } from '../../prediction/fitting';
import {
  type Gauges,
  quantileIn,
  type Readings,
  sortedRecords,
  sortingOf,
  spreadDays,
  takeDays,
} from '../../prediction/gauges';
import { layerOf, logDistances } from '../../prediction/layer';
import type { Days, Margin, Member } from '../../prediction/member';
import { fieldsAt, surfacesOf } from '../../prediction/surface';
import type { FitRequest } from '../method';
import { neuralStart } from '../predict-starts';
import { CHAIN, firstFilled, mixtureIn, type Problem, startOf } from './chain';
import { type Assignment, drawLabels, fillHidden } from './days';
import type { SkewTOptions } from './index';
import { USUAL_REGIMES } from './names';
import { freshDayState, survivalOf } from './regime';

export const tasks = [CHAIN];

/** The lowest values of each gauge are censored, so that they cannot bend the transform. */
const CENSORED_SHARE = 0.1;

export interface Units {
  centre: number;
  spread: number;
  /** By gauge, in the data's units. */
  lowest: Float64Array;
}

function unitsOf(gauges: Gauges): Units {
  const seen = gauges.values.filter((value) => !Number.isNaN(value));
  const lowest = gauges.x.map((_, site) =>
    Math.max(gauges.wet, quantileIn(sortedRecords(gauges)[site], CENSORED_SHARE) || -Infinity),
  );
  return { centre: mean(seen), spread: standardDeviation(seen), lowest };
}

export function censoredIn(
  { values, count }: Readings,
  { centre, spread, lowest }: Units,
): Censored {
  const lowestAt = (at: number): number => lowest[Math.floor(at / count)];
  return {
    kinds: kindsOf(values, (value, at) => value > lowestAt(at)),
    limits: values.map((value, at) => (Math.max(value, lowestAt(at)) - centre) / spread || 0),
  };
}

/** A regime with less weight changes no quantile that the data could show. */
const LEAST_WEIGHT = 2e-4;
/** Of the transformed values, whose standard deviation is near 1. */
const FURTHEST = 60;
const SWEEPS = 4;

export function memberFor(gauges: Gauges, units: Units): (draw: number[]) => Member {
  const [{ centre, spread }, { wet, floor }, logs] = [units, gauges, logDistances(gauges)];
  return (draw) => (places, random) => {
    const { shape, roughness, regimes: all } = mixtureIn(draw, gauges.x.length);
    const regimes = all.filter(({ weight }) => weight > LEAST_WEIGHT);
    const total = regimes.reduce((sum, { weight }) => sum + weight, 0);
    const means = regimes.map(
      (regime) =>
        fieldsAt(
          surfacesOf(gauges),
          places,
          [{ offsets: regime.means, roughness }],
          random.normal(),
        )[0],
    );
    const forth = (value: number): number => clamp(reduced(value, shape), -FURTHEST, FURTHEST);
    function back(x: number): number {
      const value = centre + spread * grown(clamp(x, -FURTHEST, FURTHEST), shape);
      return value < wet ? floor : value;
    }
    let survivals: ((excess: number) => number)[] | undefined;
    const above = (place: number, x: number): number =>
      (survivals ??= regimes.map(survivalOf)).reduce(
        (sum, survival, k) => sum + regimes[k].weight * survival(x - means[k][place]),
        0,
      ) / total;
    const margins = Array.from(places.x, (_, place): Margin => ({
      quantile: (level) =>
        back(
          Math.sinh(
            solveRising(
              (v) => -Math.log(above(place, Math.sinh(v)) + 1e-30),
              -Math.log1p(-level),
              -5,
              5,
            ),
          ),
        ),
      survival: (value) =>
        value < floor ? 1 : above(place, forth((Math.max(value, wet) - centre) / spread)),
    }));

    function assign(given: Readings | number): Omit<Assignment, 'filled'> & Pick<Days, 'latent'> {
      if (typeof given === 'number') {
        const weights = regimes.map(({ weight }) => Math.log(weight));
        const labels = Array.from({ length: given }, () => drawByLogWeight(weights, random));
        return { labels, states: labels.map((k) => freshDayState(regimes[k], random)) };
      }
      const [layers, { kinds, limits: plain }] = [
        regimes.map((regime) => layerOf(regime, logs)),
        censoredIn(given, units),
      ];
      const censored = { kinds, limits: plain.map(forth) };
      const filled = firstFilled(censored, censored.limits, given.count);
      for (let sweep = 1; ; sweep++) {
        const drawn = drawLabels(regimes, layers, filled, random);
        for (let left = 2; left > 0; left--)
          fillHidden(regimes, layers, censored, { ...drawn, filled }, random);
        if (sweep === SWEEPS)
          return {
            ...drawn,
            latent: fillHidden(regimes, layers, censored, { ...drawn, filled }, random),
          };
      }
    }
    return {
      margins,
      days(given): Days {
        const { labels, states, latent } = assign(given);
        return {
          correlations: labels.map((k) => regimes[k]),
          latent,
          valueAt(place, day, z): number {
            const [k, [lift, variance]] = [labels[day], states[day]];
            return back(means[k][place] + regimes[k].skew * lift + Math.sqrt(variance) * z);
          },
        };
      },
    };
  };
}

/** Many gauges fix each day's regime so firmly that a chain keeps the first good grouping it finds, and more draws do not help. */
const firstToConverge =
  ([first, ...rest]: Fitting[]): Fitting =>
  async (effort): Promise<Fitted> => {
    const fitted = await first(effort);
    return fitted.settled || rest.length === 0 ? fitted : firstToConverge(rest)(effort);
  };

/** Where days depend, fields are taken in runs of this many. */
const RUN = 10;
/** The chains then move more slowly too, so the last fit that is tried may run on for longer. */
const PATIENCE_IN_TIME = 10;

export async function onGauges(
  record: Gauges,
  request: FitRequest<SkewTOptions>,
): Promise<Fitting> {
  const {
    options: { regimes, inTime, fields },
    seed,
  } = request;
  const [autoregressive, tried] = [
    inTime === 'autoregressive',
    regimes ? [regimes] : USUAL_REGIMES,
  ];
  await gradually(sortingOf(record), pauseIn(request.checkpoint, 'Starting'));
  const days = spreadDays(record, fields, autoregressive ? RUN : 1);
  const [gauges, units] = [takeDays(record, days), unitsOf(record)];
  const { range } = await neuralStart(record, request);
  const memories = ['level', 'spread'].map((name, k) => ({
    id: `memory_${name}`,
    title: `Autocorrelation of a day’s ${name}`,
    decimals: 2,
    of: (draw: number[]): number => draw[1 + k],
  }));
  function fittingWith(most: number): Fitting {
    const problem: Problem = {
      gauges,
      regimes: most,
      autoregressive,
      ...censoredIn(gauges, units),
    };
    return chainFitting(
      {
        ...{ model: 'skew-t', name: 'the mixture of skew-t processes', days, gauges },
        ...{ task: CHAIN, shared: problem },
        patience: autoregressive && most === tried.at(-1) ? PATIENCE_IN_TIME : undefined,
        start: (random) => startOf(problem, range, random),
        memberOf: memberFor(gauges, units),
        reported: [
          { id: 'regimes', title: 'Regimes with days', decimals: 0, of: (draw): number => draw[3] },
          {
            id: 'transform',
            title: 'Shape ξ of the transform',
            decimals: 3,
            of: ([shape]): number => shape,
          },
          ...(autoregressive ? memories : []),
        ],
        findings: () => ({
          output: { mostRegimes: most },
          notes:
            most < tried[0]
              ? [
                  `With more regimes the chains grouped the days in different ways and did not converge, so this fit has ${most > 1 ? `up to ${most}` : 'only one'} (--regimes).`,
                ]
              : [],
        }),
      },
      seed,
    );
  }
  return firstToConverge(tried.map(fittingWith));
}
