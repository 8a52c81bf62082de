/** Keeps the page's settings to those that have weights. */
import {
  CUSTOM,
  DEFAULT_ESTIMATOR,
  MAPPABLE_MODELS,
  NUGGET_MODELS,
  PAPER_MODELS,
  TRAINED_MODELS,
} from '../../estimator/catalogue';
import { type Limits, LIMITS, STATION_LIMITS } from '../../estimator/limits';
import { clamp } from '../../math/summary';
import { type ModelId, nearestModel, PROCESSES } from '../../processes';
import { type Settings, withoutLevel } from '../../results/settings';
import { useStore, type CustomEstimator } from './store';

export function limitsOf({ prior, neighbours }: Settings): Limits {
  if (neighbours !== undefined) return STATION_LIMITS;
  return prior === CUSTOM ? (useStore.getState().estimator?.serves ?? LIMITS.wide) : LIMITS[prior];
}

/** The models that have weights under these settings' prior. */
export function modelsFor({ prior, neighbours }: Settings): ModelId[] {
  const trained: readonly ModelId[] = prior === 'paper' ? PAPER_MODELS : TRAINED_MODELS;
  return trained.filter((model) => neighbours === undefined || !PROCESSES[model].regional);
}

/** The user's own estimator, if it is for this kind of data. */
export function ownEstimatorFor({ neighbours }: Settings): CustomEstimator | undefined {
  const { estimator } = useStore.getState();
  return estimator?.layout === (neighbours === undefined ? 'grid' : 'stations')
    ? estimator
    : undefined;
}

/** A custom estimator knows one model, so another means the wide prior. */
function withWeights(wanted: Settings): Settings {
  const brought = ownEstimatorFor(wanted)?.id;
  const custom = wanted.prior === CUSTOM && brought?.model === wanted.model ? brought : undefined;
  const prior = wanted.prior === CUSTOM && !custom ? 'wide' : wanted.prior;
  const auto = prior === 'wide' ? wanted.auto : undefined;
  if (wanted.neighbours !== undefined) {
    const model = nearestModel(wanted.model, modelsFor({ ...wanted, prior }));
    return { ...wanted, ...DEFAULT_ESTIMATOR, auto, prior, model };
  }
  const limits = limitsOf({ ...wanted, prior });
  const window = clamp(wanted.window, ...limits.window);
  const models: readonly ModelId[] =
    prior === 'paper' ? PAPER_MODELS : auto ? MAPPABLE_MODELS : [wanted.model];
  return {
    ...wanted,
    auto,
    model: models.includes(wanted.model) ? wanted.model : DEFAULT_ESTIMATOR.model,
    prior,
    margins: custom?.margins ?? (prior === 'paper' ? 'exponential' : 'ranks'),
    nugget:
      custom?.nugget ??
      (wanted.nugget && !auto && prior === 'wide' && NUGGET_MODELS.includes(wanted.model)),
    tau: clamp(wanted.tau, ...limits.tau),
    window,
    lag: Math.min(wanted.lag, window - 1),
  };
}

/** The nearest settings that can be served. */
export function servable(wanted: Settings): Settings {
  const settings = withWeights(wanted);
  return (settings.level ?? 1) > settings.tau ? settings : withoutLevel(settings);
}

/** Those of a comparison's second map, if there is one. */
export function secondSettings(): Settings | undefined {
  const { settings, comparison } = useStore.getState();
  return comparison && servable({ ...settings, auto: undefined, ...comparison });
}
