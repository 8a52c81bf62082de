/** The same window or stations fitted in other ways: at other levels, under other models, by likelihood. */
import { Refusal } from '../data/refusal';
import { PAPER_MODELS, TRAINED_MODELS } from '../estimator/catalogue';
import { STATION_LIMITS } from '../estimator/limits';
import { fitRegionPairwise, onSites } from '../methods/pairwise/run';
import type { Weights } from '../neural/loading';
import { type ModelId, PROCESSES } from '../processes';
import { type MethodResult, resultOf } from '../results/fit';
import type { Row } from '../results/row';
import { type Settings, withoutLevel } from '../results/settings';
import { fitOf, type ModelCheck, ofStations } from './model-check';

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

/** Even steps over those that are served, and the chosen one, which for block maxima is 0. */
function levelsFor(check: ModelCheck): number[] {
  const [low, high] = (ofStations(check) ? STATION_LIMITS : check.networks.estimator.serves).tau;
  const steps = Array.from({ length: LEVEL_STEPS + 1 }, (_, i) =>
    Number((low + ((high - low) * i) / LEVEL_STEPS).toFixed(3)),
  );
  return [...new Set([...steps, check.settings.tau])].sort((a, b) => a - b);
}

async function atLevel(check: ModelCheck, tau: number): Promise<ModelCheck> {
  const settings = { ...withoutLevel(check.settings), tau };
  return ofStations(check)
    ? { ...check, settings, region: await check.regionAt(tau) }
    : { ...check, settings };
}

/** A level at which nothing can be fitted, because of ties say, is left out. */
export async function fitsByThreshold(check: ModelCheck): Promise<{ tau: number; row: Row }[]> {
  const levels = levelsFor(check);
  const rows: { tau: number; row: Row }[] = [];
  for (const [done, tau] of levels.entries()) {
    await check.checkpoint({ phase: 'Fitting', done, total: levels.length });
    const outcome = await attempt(async () => neuralFit(await atLevel(check, tau)));
    if ('fit' in outcome) rows.push({ tau, row: outcome.fit.row });
  }
  return rows;
}

export type ModelFit = Attempt & { model: ModelId; title: string };

const under = async (
  check: ModelCheck,
  settings: Settings,
  weights: Weights,
): Promise<ModelCheck> =>
  ofStations(check)
    ? { ...check, settings, networks: await weights.stations(settings) }
    : { ...check, settings, networks: await weights.grid(settings) };

/** Past this many uncensored values at stations, the pairwise fits would hold up the others for minutes. */
const MOST_EXCEEDANCES = 8000;

function pairwiseFit(check: ModelCheck): Promise<MethodResult> {
  if (!ofStations(check)) return fitRegionPairwise(check.region, check.settings, check.checkpoint);
  if (check.region.fields.values.length * (1 - check.settings.tau) > MOST_EXCEEDANCES)
    throw new Refusal('It is slow on so many values, so run it as a second opinion.');
  return onSites(check.region, { ...check, options: {} });
}

/** Every model, by the estimators that come with Tailmap, and by likelihood where it has one. */
export async function fitsByModel(check: ModelCheck, weights: Weights): Promise<ModelFit[]> {
  const { checkpoint } = check;
  const { margins, prior: chosen } = check.settings;
  const prior = margins === 'ranks' && chosen !== 'paper' ? 'wide' : 'paper';
  const fits: ModelFit[] = [];
  const trained: readonly ModelId[] = prior === 'wide' ? TRAINED_MODELS : PAPER_MODELS;
  const models = trained.filter((model) => !(ofStations(check) && PROCESSES[model].regional));
  for (const [done, model] of models.entries()) {
    await checkpoint({ phase: 'Fitting', done, total: models.length });
    const other = await under(check, { ...check.settings, model, prior, nugget: false }, weights);
    fits.push({
      model,
      title: `${PROCESSES[model].name}, neural`,
      ...(await attempt(() => neuralFit(other))),
    });
    if (!PROCESSES[model].pairDensity) continue;
    const pairwise = await attempt(() => pairwiseFit(other));
    fits.push({ model, title: `${PROCESSES[model].name}, pairwise`, ...pairwise });
  }
  return fits;
}
