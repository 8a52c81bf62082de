/** The same window fitted in other ways: at other levels, under other models, by likelihood. */
import { Refusal } from '../data/refusal';
import { type EstimatorId, PAPER_MODELS, TRAINED_MODELS } from '../estimator/catalogue';
import { fitRegionPairwise } from '../methods/pairwise/run';
import type { Networks } from '../neural/loading';
import { type ModelId, PROCESSES } from '../processes';
import { type MethodResult, resultOf } from '../results/fit';
import type { Row } from '../results/row';
import { withoutLevel } from '../results/settings';
import { fitOf, type ModelCheck } from './model-check';

/** A fit, or the sentence that says why there is none. */
export type Attempt = { fit: Pick<MethodResult, 'row' | 'intervals'> } | { refusal: string };

async function attempt(fit: () => Promise<MethodResult>): Promise<Attempt> {
  try {
    const { row, intervals } = await fit();
    return { fit: { row, intervals } };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error.message };
    throw error;
  }
}

const neuralFit = async (check: ModelCheck): Promise<MethodResult> =>
  resultOf(await fitOf(check), check.settings.model);

const LEVEL_STEPS = 9;

/** A level at which nothing can be fitted, because of ties say, is left out. */
export async function fitsByThreshold(check: ModelCheck): Promise<{ tau: number; row: Row }[]> {
  const [low, high] = check.networks.estimator.serves.tau;
  const rows: { tau: number; row: Row }[] = [];
  for (let i = 0; i <= LEVEL_STEPS; i++) {
    await check.checkpoint({ phase: 'Fitting', done: i, total: LEVEL_STEPS + 1 });
    const tau = Number((low + ((high - low) * i) / LEVEL_STEPS).toFixed(3));
    const outcome = await attempt(() =>
      neuralFit({ ...check, settings: { ...withoutLevel(check.settings), tau } }),
    );
    if ('fit' in outcome) rows.push({ tau, row: outcome.fit.row });
  }
  return rows;
}

export type ModelFit = Attempt & { model: ModelId; title: string };

/** Every model, by the estimators that come with Tailmap, and by likelihood where it has one. */
export async function fitsByModel(
  check: ModelCheck,
  load: (id: EstimatorId) => Promise<Networks>,
): Promise<ModelFit[]> {
  const { region, checkpoint } = check;
  const prior = check.settings.margins === 'ranks' ? 'wide' : 'paper';
  const fits: ModelFit[] = [];
  const models = prior === 'wide' ? TRAINED_MODELS : PAPER_MODELS;
  for (const [done, model] of models.entries()) {
    await checkpoint({ phase: 'Fitting', done, total: models.length });
    const settings = { ...check.settings, model, prior, nugget: false } as const;
    const networks = await load(settings);
    fits.push({
      model,
      title: `${PROCESSES[model].name}, neural`,
      ...(await attempt(() => neuralFit({ ...check, settings, networks }))),
    });
    if (!PROCESSES[model].pairDensity) continue;
    const pairwise = await attempt(() => fitRegionPairwise(region, settings, checkpoint));
    fits.push({ model, title: `${PROCESSES[model].name}, pairwise`, ...pairwise });
  }
  return fits;
}
