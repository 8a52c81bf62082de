/** Runs a method that predicts, and keeps its fit with the data, so that another question costs only its answer. */
import { DEFAULT_ESTIMATOR } from '../../estimator/catalogue';
import { pauseIn } from '../../jobs/checkpoint';
import { methodNamed, PREDICTORS } from '../../methods';
import { type Findings, type Method, type FitRequest } from '../../methods/method';
import type { OptionValues } from '../../methods/options';
import { chiChecker } from '../../prediction/chi-check';
import type { Effort, Fitted, Fitting } from '../../prediction/fitting';
import type { Gauges } from '../../prediction/gauges';
import { requireAmong } from '../../data/refusal';
import type { OpinionRequest } from '../../results/fit';
import { DEFAULT_SETTINGS, type Settings } from '../../results/settings';
import type { Context, Placing } from '../analyser';
import type { Data } from '../data';
import { type Network, networkOf } from './network';
import { checkSettings, requireSeed } from '../settings';

export type PredictorOrder = Omit<OpinionRequest, 'sites'> & Pick<Settings, 'steps'>;

export function predictorNamed(id: string): Method {
  requireAmong(
    'The method',
    id,
    PREDICTORS.map((method) => method.id),
    'method',
  );
  return methodNamed(id);
}

/** With their defaults. */
export function predictorOptions(
  data: Data,
  { method, options, seed, steps }: PredictorOrder,
  context: Context,
): Promise<OptionValues> {
  requireSeed(seed);
  return checkSettings(
    data,
    { ...DEFAULT_SETTINGS, steps },
    context,
    predictorNamed(method),
    options,
  );
}

/** The options must have been checked. */
export async function fittingOf(
  record: Gauges,
  { method, options, seed }: PredictorOrder,
  context: Context,
): Promise<Fitting> {
  const [{ onGauges }, { weights, checkpoint, executorFor }] = [
    await methodNamed(method).load(),
    context,
  ];
  if (!onGauges) throw new Error('The method has no way to predict.');
  const load: FitRequest<OptionValues>['load'] = {
    grid: () => weights.grid(DEFAULT_ESTIMATOR),
    stations: () => weights.stations(DEFAULT_ESTIMATOR),
  };
  return onGauges(record, {
    settings: DEFAULT_SETTINGS,
    options,
    seed,
    load,
    siteName: String,
    checkpoint,
    executorFor,
  });
}

/** By the order but for its draws. The latest come last. */
const KEPT = new WeakMap<Data, Map<string, { network: Network; fitting: Fitting }>>();

type Wishes = Pick<Effort, 'onRound' | 'predictionsOnly'>;

export interface Predictor {
  network: Network;
  options: OptionValues;
  fit: (wishes?: Wishes) => Promise<Fitted>;
}

export async function predictorFor(
  data: Data,
  order: PredictorOrder,
  context: Context,
): Promise<Predictor> {
  const options = await predictorOptions(data, order, context);
  const kept = KEPT.get(data) ?? new Map<string, { network: Network; fitting: Fitting }>();
  KEPT.set(data, kept);
  const key = JSON.stringify([
    order.method,
    { ...options, draws: undefined },
    order.seed,
    order.steps,
  ]);
  const network =
    kept.get(key)?.network ??
    (await networkOf(
      data,
      order.steps,
      String(options.covariates ?? ''),
      pauseIn(context.checkpoint, 'Ranking'),
    ));
  async function fit(wishes?: Wishes): Promise<Fitted> {
    const fitting =
      kept.get(key)?.fitting ?? (await fittingOf(network.record, { ...order, options }, context));
    kept.delete(key);
    kept.set(key, { network, fitting });
    for (const old of [...kept.keys()].slice(0, -PREDICTORS.length)) kept.delete(old);
    return fitting({ ...context, ...wishes, draws: Number(options.draws) });
  }
  return { network, options, fit };
}

export function usedText({ record, times }: Network, { days }: Fitted): string {
  const [first, last] = [days[0], days[days.length - 1]].map((day) => times[day]);
  const fields =
    days.length < record.count
      ? `${days.length} of the ${record.count} fields, spread evenly`
      : `${days.length} fields`;
  return `${record.x.length} stations and ${fields} from ${first} to ${last}`;
}

/** Beyond this, and the noise of a short record, a gap in χ gets a warning. */
const NOTABLE_GAP = 0.08;

/** With the fit against the counted χ. */
export async function findingsOf(
  network: Network,
  fitted: Fitted,
  seed: number,
  { checkpoint }: Context,
): Promise<Findings> {
  const [{ record, times }, { model, parameters, row, intervals, days }] = [network, fitted];
  const check = fitted.settled
    ? await chiChecker(record, seed)(fitted.members, pauseIn(checkpoint, 'Checking χ'))
    : undefined;
  const poor = check && check.gap ** 2 > NOTABLE_GAP ** 2 + 0.6 / record.count;
  const thinned = days.length < record.count;
  return {
    ...{ model, parameters, row, intervals, flags: [] },
    notes: [
      ...network.notes,
      ...fitted.notes,
      ...(poor
        ? [
            `Fitted χ is typically ${check.gap.toFixed(2)} from the counted, so do not rely on this model for joint risks.`,
          ]
        : []),
    ],
    parts: [...(check?.parts ?? []), ...fitted.parts],
    output: {
      ...fitted.output,
      chiGap: check?.gap,
      fieldsUsed: thinned ? days.map((day) => times[day]) : undefined,
    },
  };
}

/** For `tailmap fit`, which has no other place to say what was fitted. */
export async function runPredictor(
  data: Data,
  order: PredictorOrder,
  context: Context,
): Promise<[Findings, Placing]> {
  const { network, fit } = await predictorFor(data, order, context);
  const fitted = await fit();
  const findings = await findingsOf(network, fitted, order.seed, context);
  const thinned = fitted.days.length < network.record.count;
  const used = thinned ? [`The fit uses ${usedText(network, fitted)} (--fields).`] : [];
  return [
    { ...findings, notes: [...used, ...findings.notes] },
    { stations: network.record.x.length, chi: {} },
  ];
}
