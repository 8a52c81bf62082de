/** Which method to believe: each is fitted without some stations, and scored there beside inverse-distance weighting. */
import { Refusal, requireBetween, requireWhole } from '../../data/refusal';
import { pauseIn } from '../../jobs/checkpoint';
import { timed } from '../../jobs/stopwatch';
import { Random } from '../../math/random';
import { evenlyTaken, mean } from '../../math/summary';
import { PREDICTORS } from '../../methods';
import type { OptionValues } from '../../methods/options';
import { GAUGE_LIMITS } from '../../methods/predict-options';
import { ensemblesOn, fromMargins } from '../../prediction/answers';
import { type Gauges, spreadDays, takeGauges } from '../../prediction/gauges';
import { type Forecast, inverseDistance, type Tallies, talliesOf } from '../../prediction/scores';
import {
  BASELINE,
  DEFAULT_QUANTILE,
  type MethodScore,
  type Scores,
} from '../../results/prediction';
import type { Settings } from '../../results/settings';
import { roughly, withUnits } from '../../results/statements';
import type { Context } from '../analyser';
import type { Data } from '../data';
import { networkOf } from './network';
import { fittingOf, predictorNamed, predictorOptions, type PredictorOrder } from './predictors';
import { requireOptionNames } from '../settings';

export interface ScoreOrder extends Pick<Settings, 'steps'> {
  /** All by default. Each gets those of the options that it has. */
  methods?: string[];
  options: OptionValues;
  quantile?: number;
  /** How many of the five groups of stations are left out in turn. */
  folds?: number;
  seed: number;
}

const [FOLDS, DAYS, ENSEMBLE] = [5, 120, 40];

async function forecastBy(
  order: PredictorOrder,
  kept: Gauges,
  left: Gauges,
  days: number[],
  level: number,
  context: Context,
): Promise<Forecast> {
  const fitting = await fittingOf(kept, order, context);
  const { settled, members, notes } = await fitting({
    ...context,
    draws: Number(order.options.draws),
    predictionsOnly: true,
  });
  if (!settled) throw new Refusal(notes[0]);
  const asking = {
    members,
    gauges: kept,
    places: left,
    seed: order.seed,
    checkpoint: context.checkpoint,
  };
  return {
    quantiles: await fromMargins(asking, ({ quantile }) => quantile(level)),
    ensembles: await ensemblesOn({ ...asking, members: evenlyTaken(members, ENSEMBLE) }, days),
  };
}

const MEASURES = {
  quantileError: 'the quantile',
  crps: 'a day’s value',
  tailCrps: 'a day’s high values',
} as const;
/** An interval that holds less than this is not to be trusted. */
const LEAST_COVERAGE = 0.88;

export function verdictsOn(scores: MethodScore[], units: string): string[] {
  const [baseline, models] = [
    scores[scores.length - 1],
    scores.slice(0, -1).filter(({ problem }) => !problem),
  ];
  if (models.length === 0)
    return ['No method gave a result, so there is only the simple baseline.'];
  return (Object.keys(MEASURES) as (keyof typeof MEASURES)[]).map((measure) => {
    const best = models.reduce((a, b) => (b[measure] < a[measure] ? b : a));
    const [own, simple] = [best, baseline].map((score) =>
      withUnits(score[measure].toPrecision(3), units),
    );
    if (baseline[measure] < best[measure])
      return `For ${MEASURES[measure]}, plain inverse-distance weighting wins: it scores ${simple}, against ${own} for the best model, ${best.name}.`;
    const covered = measure === 'quantileError' ? best.quantileCoverage : best.coverage;
    const doubt =
      covered < LEAST_COVERAGE
        ? `, but its 95% intervals held only ${roughly(100 * covered)}%`
        : '';
    return `For ${MEASURES[measure]}, ${best.name} is best: it scores ${own}, against ${simple} for inverse-distance weighting${doubt}.`;
  });
}

export async function scoreMethods(
  data: Data,
  order: ScoreOrder,
  context: Context,
): Promise<Scores> {
  const { options, quantile = DEFAULT_QUANTILE, folds = 1, seed, steps } = order;
  const methods = order.methods?.map(predictorNamed) ?? PREDICTORS;
  requireBetween('The quantile', quantile, 0.01, 0.9999, 'quantile');
  requireWhole('The number of folds', folds, 1, FOLDS, 'folds');
  const unused = Object.entries(options).filter(
    ([name]) => !methods.some((method) => name in method.options),
  );
  requireOptionNames(methods[0], Object.fromEntries(unused));
  const orders: PredictorOrder[] = [];
  for (const { id, options: schema } of methods) {
    const own = {
      method: id,
      seed,
      steps,
      options: Object.fromEntries(Object.entries(options).filter(([name]) => name in schema)),
    };
    orders.push({ ...own, options: await predictorOptions(data, own, context) });
  }
  const { record } = await networkOf(
    data,
    steps,
    String(options.covariates ?? ''),
    pauseIn(context.checkpoint, 'Ranking'),
  );
  const [random, size, needed] = [
    new Random(seed, 'folds'),
    record.x.length,
    Math.ceil((GAUGE_LIMITS[0] * FOLDS) / (FOLDS - 1)),
  ];
  if (size < needed)
    throw new Refusal(`Leaving stations out needs ${needed} of them, and there are ${size}.`);
  const keys = record.x.map(() => random.uniform());
  const shuffled = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
  const splits = Array.from({ length: folds }, (_, fold) =>
    [false, true].map((out) =>
      takeGauges(
        record,
        shuffled.filter((_, k) => (k % FOLDS === fold) === out).sort((a, b) => a - b),
      ),
    ),
  );
  const days = spreadDays(record, DAYS);

  async function scoreOf(
    method: string,
    name: string,
    forecast: (kept: Gauges, left: Gauges) => Promise<Forecast>,
  ): Promise<MethodScore> {
    let [all, problem] = [[] as Tallies[], undefined as string | undefined];
    const [seconds] = await timed(async () => {
      try {
        for (const [kept, left] of splits)
          all.push(talliesOf(await forecast(kept, left), left, days, quantile));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        [all, problem] = [[], error.message];
      }
    });
    const of = (measure: keyof Tallies): number => mean(all.flatMap((tallies) => tallies[measure]));
    return {
      method,
      name,
      quantileError: of('quantileError'),
      quantileCoverage: of('quantileCoverage'),
      crps: of('crps'),
      tailCrps: of('tailCrps'),
      coverage: of('coverage'),
      seconds,
      problem,
    };
  }
  const scores: MethodScore[] = [];
  for (const [k, { id, name }] of methods.entries()) {
    const checkpoint: Context['checkpoint'] = (progress) =>
      context.checkpoint({
        ...progress,
        phase: `${name}, ${k + 1} of ${methods.length}: ${progress.phase}`,
      });
    scores.push(
      await scoreOf(id, name, (kept, left) =>
        forecastBy(orders[k], kept, left, days, quantile, { ...context, checkpoint }),
      ),
    );
  }
  scores.push(
    await scoreOf(BASELINE, 'Inverse-distance weighting', (kept, left) =>
      Promise.resolve(inverseDistance(kept, left, days, quantile, seed)),
    ),
  );
  const { units } = data.dataset.variable;
  const stations = splits.reduce((sum, [, left]) => sum + left.x.length, 0);
  return {
    quantile,
    units,
    stations,
    days: days.length,
    scores,
    statements: verdictsOn(scores, units),
  };
}
