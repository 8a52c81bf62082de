/** Settles the model, where the settings leave it to the data. */
import { DEFAULT_ESTIMATOR, MAPPABLE_MODELS, NUGGET_MODELS } from '../estimator/catalogue';
import { DEFAULT_METHOD } from '../methods';
import type { Method } from '../methods/method';
import type { ModelId } from '../processes';
import type { ModelChoice } from '../results/choice';
import type { Settings } from '../results/settings';
import type { Context, Scope } from './analyser';
import type { Data } from './data';

export const candidatesFor = (method: Method, { nugget }: Settings): ModelId[] =>
  MAPPABLE_MODELS.filter(
    (model) => method.models.includes(model) && (!nugget || NUGGET_MODELS.includes(model)),
  );

/** `settings` have been checked. */
export async function withModelChosen(
  { analyser }: Data,
  settings: Settings,
  scope: Scope,
  context: Context,
  method: Method = DEFAULT_METHOD,
): Promise<{ settings: Settings; choice?: ModelChoice }> {
  if (!settings.auto) return { settings };
  const ids = candidatesFor(method, settings).map((model) => ({
    ...DEFAULT_ESTIMATOR,
    model,
    nugget: settings.nugget,
  }));
  const choice = await analyser.chooseModel(settings, ids, scope, context);
  return { settings: { ...settings, model: choice.model }, choice };
}
