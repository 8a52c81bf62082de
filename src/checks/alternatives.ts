/** The same window fitted in other ways: at other levels, under other models, by likelihood. */
import { Refusal } from '../data/refusal';
import type { EstimatorId } from '../estimator/catalogue';
import { fitRegionPairwise } from '../methods/pairwise/run';
import { type Fit, fitRegion } from '../neural/fit';
import type { Networks } from '../neural/loading';
import { PROCESSES } from '../processes';
import { MODEL_IDS, type ModelId } from '../processes/process';
import type { Row } from '../results/results';
import { fitOf, type ModelCheck } from './model-check';

/** A fit, or the sentence that says why there is none. */
export type Attempt = { fit: Fit } | { refusal: string };

async function attempt(fit: () => Fit | Promise<Fit>): Promise<Attempt> {
  try {
    return { fit: await fit() };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error.message };
    throw error;
  }
}

const LEVEL_STEPS = 9;

/** A level at which nothing can be fitted, because of ties say, is left out. */
export async function fitsByThreshold(check: ModelCheck): Promise<{ tau: number; row: Row }[]> {
  const [low, high] = check.networks.estimator.serves.tau;
  const rows: { tau: number; row: Row }[] = [];
  for (let i = 0; i <= LEVEL_STEPS; i++) {
    await check.checkpoint({ phase: 'Fitting', done: i, total: LEVEL_STEPS + 1 });
    const tau = Number((low + ((high - low) * i) / LEVEL_STEPS).toFixed(3));
    const outcome = await attempt(() => fitOf({ ...check, settings: { ...check.settings, tau } }));
    if ('fit' in outcome) rows.push({ tau, row: outcome.fit.row });
  }
  return rows;
}

export type ModelFit = Attempt & { model: ModelId; method: 'neural' | 'pairwise' };

/** Every model, by the estimators that come with Tailmap, and by likelihood where it has one. */
export async function fitsByModel(
  check: ModelCheck,
  load: (id: EstimatorId) => Promise<Networks>,
): Promise<ModelFit[]> {
  const { region, checkpoint } = check;
  const prior = check.settings.margins === 'ranks' ? 'wide' : 'paper';
  const fits: ModelFit[] = [];
  for (const [done, model] of MODEL_IDS.entries()) {
    await checkpoint({ phase: 'Fitting', done, total: MODEL_IDS.length });
    const settings = { ...check.settings, model, prior, nugget: false } as const;
    const networks = await load(settings);
    fits.push({
      model,
      method: 'neural',
      ...(await attempt(() => fitRegion(region, settings, networks))),
    });
    if (!PROCESSES[model].pairDensity) continue;
    const pairwise = await attempt(() => fitRegionPairwise(region, settings));
    fits.push({ model, method: 'pairwise', ...pairwise });
  }
  return fits;
}
