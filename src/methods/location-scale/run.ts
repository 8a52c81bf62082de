/** Gaussian location–scale mixtures (Dell'Oro, Gaetan and Opitz), from gauges to members. */
import { pauseIn } from '../../jobs/checkpoint';
import { inLanes, type Job, type Task } from '../../jobs/executor';
import { Random } from '../../math/random';
import { clamp, mean, quantile, standardDeviation } from '../../math/summary';
import type { Parameter } from '../../multivariate/model';
import { BELOW, EXACT } from '../../prediction/censored';
import { chiChecker } from '../../prediction/chi-check';
import { simulateDays } from '../../prediction/fields';
import type { Fitted, Fitting } from '../../prediction/fitting';
import { type Gauges, recordLengths, spreadDays, takeDays, untied } from '../../prediction/gauges';
import { type Correlation, layerOf, logDistances } from '../../prediction/layer';
import { type MarginDrawer, marginDrawer } from '../../prediction/local-margins';
import { dayCount, type Days, type Member } from '../../prediction/member';
import { recordMargins } from '../../prediction/site-margins';
import { type Row, rowOf } from '../../results/row';
import type { FitRequest } from '../method';
import { neuralStart, RANGE, SMOOTHNESS, thresholdLevel } from '../predict-starts';
import { completed, scoresIn } from './days';
import { type Estimate, fitCorrelation, fitMixture, type Sample } from './fit';
import type { LocationScaleOptions } from './index';
import { freshDayState, MIXTURES, scoresOf } from './mixtures';
import { MIXTURE_NAMES, type MixtureId } from './names';

interface Order {
  model: MixtureId;
  start: Correlation;
  sample: Sample;
}

const FIT: Task<Order, Estimate> = {
  id: 'location-scale.fit',
  run: ({ model, start, sample }, { pause }) => fitMixture(model, sample, start, pause),
};
export const tasks = [FIT];

async function fitEach(
  orders: (() => Order)[],
  phase: string,
  { checkpoint, executorFor }: Job,
): Promise<Estimate[]> {
  const [executor, estimates] = [executorFor(orders.length), [] as Estimate[]];
  await inLanes(orders, executor.size, async (order, done) => {
    await checkpoint({ phase, done, total: orders.length });
    estimates[done] = (await executor.run(FIT, () => structuredClone(order()), undefined)).output;
  });
  return estimates;
}

function memberFor(
  record: Gauges,
  { model, values, correlation }: Estimate,
  drawMargins: MarginDrawer,
): Member {
  const [law, layer] = [MIXTURES[model].at(values), layerOf(correlation, logDistances(record))];
  const { at: scoreOf, inverse } = scoresOf(law);
  return (places, random) => {
    const { margins, scoringFor } = drawMargins(places, random);
    return {
      margins,
      days(given): Days {
        const { scores, valueAt } = scoringFor(given);
        const found =
          scores &&
          completed(law, layer, { ...scores, limits: scores.limits.map(inverse) }, random);
        const states =
          found?.states ??
          Array.from({ length: dayCount(given) }, () => freshDayState(law, random));
        return {
          correlations: states.map(() => correlation),
          latent: found?.latent,
          valueAt: (place, day, z) => valueAt(place, scoreOf(states[day][0] + states[day][1] * z)),
        };
      },
    };
  };
}

/** A record like the one that was fitted, ranked as that was. */
export function simulatedSample(
  gauges: Gauges,
  { model, values, correlation }: Estimate,
  random: Random,
): Sample {
  const [law, logs] = [MIXTURES[model].at(values), logDistances(gauges)];
  const states = Array.from({ length: gauges.count }, () => freshDayState(law, random));
  const days: Days = {
    correlations: states.map(() => correlation),
    valueAt: (_, day, z) => states[day][0] + states[day][1] * z,
  };
  const drawn = { ...gauges, wet: -Infinity, values: simulateDays(days, logs, random) };
  return { scores: scoresIn(drawn, drawn).limits, logs };
}

const NUGGET = { id: 'nugget', title: 'Nugget', decimals: 3, low: 1e-3, high: 0.9, log: true };

/** Symmetric about the estimate, in the logarithm of a positive parameter, with a t quantile for the few resamples. */
function intervalsOf(
  estimate: Estimate,
  resamples: Estimate[],
  span: number,
): Pick<Fitted, 'parameters' | 'row'> {
  const parameters: Omit<Parameter, 'start'>[] = [
    ...MIXTURES[estimate.model].parameters,
    RANGE,
    SMOOTHNESS,
    NUGGET,
  ];
  const valuesOf = ({ values, correlation: { range, smoothness, nugget } }: Estimate): number[] => [
    ...values,
    range,
    smoothness,
    nugget,
  ];
  const critical = 1.96 + 2.6 / (resamples.length - 1);
  const rows = parameters.map(({ id, log, low, high, units }, k) => {
    const [value, unit] = [valuesOf(estimate)[k], units === 'distance' ? span : 1];
    const reach =
      critical *
      standardDeviation(
        resamples.map((one) => (log ? Math.log(valuesOf(one)[k]) : valuesOf(one)[k])),
      );
    const [lower, upper] = [-reach, reach].map(
      (by) =>
        unit *
        clamp(log ? value * Math.exp(by) : value + by, Math.min(low, value), Math.max(high, value)),
    );
    return rowOf(id, { estimate: unit * value, lower, upper });
  });
  return {
    parameters: parameters.map(({ id, title, units, decimals }) => ({
      id,
      title,
      units,
      decimals,
    })),
    row: Object.assign({}, ...rows) as Row,
  };
}

/** The level that leaves the root of its length above it in a record of the usual length: a common rule for a tail. */
const tailLevel = (record: Gauges): number =>
  Number((1 - 1 / Math.sqrt(quantile(recordLengths(record), 0.5))).toFixed(2));

const [MEMBERS, FILLING_ROUNDS] = [300, 4];
/** With more of the values dry, the fit is mostly to what was filled in. */
const MOSTLY_DRY = 0.3;

export async function onGauges(
  rounded: Gauges,
  request: FitRequest<LocationScaleOptions>,
): Promise<Fitting> {
  const { options, seed } = request;
  const record = await untied(rounded, seed, pauseIn(request.checkpoint, 'Starting'));
  const [tau, days] = [
    thresholdLevel(record, tailLevel(record), options.tau),
    spreadDays(record, options.fields),
  ];
  const [gauges, logs] = [takeDays(record, days), logDistances(record)];
  const known = scoresIn(record, gauges);

  /** Hidden values are filled in once, under a Gaussian copula that is fitted to what it filled in before. */
  async function sampleFor(job: Job): Promise<{ sample: Sample; start: Correlation }> {
    const { range, kappa, nugget } = await neuralStart(record, { ...request, ...job });
    const start = { range, smoothness: clamp(kappa, 0.2, 1), nugget: clamp(nugget, 0.02, 0.5) };
    if (known.kinds.every((kind) => kind === EXACT))
      return { sample: { scores: known.limits, logs }, start };
    const gaussian = { rates: [], scales: [{ scale: 1, weight: 1 }] };
    const [random, pause] = [new Random(seed, 'filling'), pauseIn(job.checkpoint, 'Filling gaps')];
    for (let [round, correlation] = [1, start]; ; round++) {
      const { fields } = completed(gaussian, layerOf(correlation, logs), known, random);
      correlation = await fitCorrelation(gaussian, fields, logs, correlation, pause);
      if (round === FILLING_ROUNDS) return { sample: { scores: fields, logs }, start: correlation };
    }
  }

  async function fit(job: Job): Promise<Fitted> {
    const [{ sample, start }, pause] = [
      await sampleFor(job),
      pauseIn(job.checkpoint, 'Comparing the models'),
    ];
    const models = options.model ? [options.model] : (Object.keys(MIXTURES) as MixtureId[]);
    const estimates = await fitEach(
      models.map((model) => (): Order => ({ model, start, sample })),
      'Fitting the models',
      job,
    );
    const [margins, check, gaps] = [
      marginDrawer(record, await recordMargins(record, tau, seed, pause)),
      chiChecker(record, seed),
      [] as number[],
    ];
    for (const one of estimates)
      gaps.push((await check([memberFor(record, one, margins)], pause)).gap);
    const best = estimates[gaps.indexOf(Math.min(...gaps))];
    const resamples = await fitEach(
      Array.from({ length: options.bootstrap }, (_, b) => (): Order => ({
        model: best.model,
        start: best.correlation,
        sample: simulatedSample(gauges, best, new Random(seed, 'resample', b)),
      })),
      'Resampling',
      job,
    );
    const dry = mean(known.kinds.map((kind) => Number(kind === BELOW)));
    const ranked = models
      .map((model, k) => ({ model, gap: gaps[k] }))
      .sort((a, b) => a.gap - b.gap);
    return {
      ...{
        model: best.model,
        name: `the mixture ${MIXTURE_NAMES[best.model]}`,
        days,
        settled: true,
      },
      members: new Array<Member>(MEMBERS).fill(memberFor(record, best, margins)),
      ...intervalsOf(best, resamples, record.span),
      intervals: '95% interval from a parametric bootstrap, with the days taken as independent',
      notes:
        dry > MOSTLY_DRY
          ? [
              `${Math.round(100 * dry)}% of the values are dry, and were filled in under a Gaussian copula for this uncensored fit, so go by its χ and not by its parameters.`,
            ]
          : [],
      parts: options.model
        ? []
        : [
            {
              ...{
                kind: 'table',
                id: 'mixtures',
                title: 'The nine mixtures against the counted χ',
              },
              columns: [
                { id: 'mixture', title: 'Mixture' },
                { id: 'gap', title: 'Typical gap in χ', decimals: 3 },
              ],
              rows: ranked.map(({ model, gap }) => [MIXTURE_NAMES[model], gap]),
            },
          ],
      output: { tau, mixtures: ranked },
    };
  }
  let fitted: Fitted | undefined;
  return async (job) => (fitted ??= await fit(job));
}
