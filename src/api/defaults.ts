/** From the few settings that a user gives to a whole set, by defaults that suit the data and the method. */
import { sitesOf, type LayoutKind } from '../data/dataset';
import { flagOf, Refusal } from '../data/refusal';
import { CUSTOM, DEFAULT_ESTIMATOR, type EstimatorId } from '../estimator/catalogue';
import { pauseIn } from '../jobs/checkpoint';
import { clamp } from '../math/summary';
import { type Method, kindOf } from '../methods/method';
import { onlyFor } from '../methods/options';
import { networksFor } from '../neural/loading';
import { type ModelId, nearestModel } from '../processes';
import type { Bounds } from '../processes/prior';
import { AUTO, DEFAULT_SETTINGS, type Settings } from '../results/settings';
import type { Context } from './analyser';
import type { Data } from './data';
import { canHonour, requireSteps } from './settings';

export type GivenSettings = Partial<Omit<Settings, 'model' | 'auto'>> & {
  model?: ModelId | typeof AUTO;
};

/** A custom estimator's own model, prior and margins, or else those given. */
async function estimatorIdFor(
  given: GivenSettings,
  model: ModelId,
  layout: LayoutKind,
  { weights, estimator }: Context,
): Promise<EstimatorId & { window: number; levels?: Bounds }> {
  const { window } = DEFAULT_SETTINGS;
  if (!estimator) {
    const {
      prior = DEFAULT_ESTIMATOR.prior,
      margins = DEFAULT_ESTIMATOR.margins,
      nugget = DEFAULT_ESTIMATOR.nugget,
    } = given;
    return {
      model: given.model === AUTO ? model : (given.model ?? model),
      prior,
      margins,
      nugget,
      window,
    };
  }
  const clash = (['model', 'prior', 'margins', 'nugget'] as const).find(
    (name) => given[name] !== undefined,
  );
  if (clash)
    throw new Refusal(
      `An estimator file has its own ${clash}, so leave out ${flagOf(clash)} or --estimator.`,
    );
  const custom = { ...DEFAULT_ESTIMATOR, prior: CUSTOM } as const;
  const { id, serves } = (await networksFor(weights, layout, custom, estimator)).estimator;
  const ofGrids = layout === 'grid' && {
    window: clamp(window, ...serves.window),
    levels: serves.tau,
  };
  return { ...id, prior: CUSTOM, window, ...ofGrids };
}

/** For a method on one site or a few, which has no use for the rest. */
const periodSettings = ({ steps }: Pick<Settings, 'steps'>): Settings => ({
  ...DEFAULT_SETTINGS,
  tau: 0,
  steps,
});

export async function completeSettings(
  { dataset, analyser }: Data,
  given: GivenSettings,
  method: Method,
  context: Context,
): Promise<Settings> {
  if (kindOf(method) !== 'spatial') return periodSettings(given);
  const { kind } = sitesOf(dataset);
  const stray = (['window', 'lag'] as const).find((name) => given[name] !== undefined);
  if (stray && kind !== 'grid') throw onlyFor(stray, 'grid');
  if (given.lag !== undefined && given.distance !== undefined)
    throw new Refusal('χ is reported at one distance, so leave out --lag or --distance.');
  requireSteps(given, dataset.fields.count);

  const usual = {
    ...DEFAULT_SETTINGS,
    ...(await analyser.suggest(given, pauseIn(context.checkpoint, 'Ranking'))),
  };
  const {
    window,
    levels = [0, 1],
    ...id
  } = await estimatorIdFor(given, nearestModel(usual.model, method.models), kind, context);
  return {
    ...id,
    auto: (given.model === AUTO && !method.choosesModel) || undefined,
    tau: given.tau ?? clamp(usual.tau, ...levels),
    window: given.window ?? window,
    lag: given.lag ?? usual.lag,
    level: given.level,
    steps: given.steps,
    neighbours: given.neighbours ?? usual.neighbours,
    distance: given.distance ?? usual.distance,
  };
}

/** The nearest to a map's settings that another method can honour. */
export function settingsFor(method: Method, settings: Settings): Settings {
  if (kindOf(method) !== 'spatial') return periodSettings(settings);
  const model = nearestModel(settings.model, method.models);
  // A custom estimator knows one model.
  const kept =
    canHonour(method, settings) && (settings.prior !== CUSTOM || model === settings.model);
  return { ...settings, ...(!kept && DEFAULT_ESTIMATOR), model, auto: undefined };
}
