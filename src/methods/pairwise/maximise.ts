/** Chooses the pairs in a grid's window or among stations, and maximises their likelihood. */
import type { Matrix } from 'ml-matrix';
import { blockLengthFor } from '../../counts/persistence';
import { countWindows } from '../../counts/window-counts';
import { censorGradually } from '../../data/censor';
import type { Exceedances } from '../../data/exceedances';
import { cellCount, type Fields, wholeGrid } from '../../data/fields';
import { pack } from '../../data/packed';
import { nearestPairs, type Pair } from '../../data/points';
import { Refusal } from '../../data/refusal';
import { LIMITS } from '../../estimator/limits';
import { pauseIn } from '../../jobs/checkpoint';
import { gradually } from '../../jobs/steps';
import { jackknife } from '../../likelihood/jackknife';
import { gridPairs, type PairData, sitePairs } from '../../likelihood/pairs';
import { evaluatePairs, fitPairwise, type PairwiseFit } from '../../likelihood/pairwise';
import { type ModelId, paperPrior, PROCESSES, widePrior } from '../../processes';
import type { PairDensity } from '../../processes/process';
import { blocksOf, type Region } from '../../regions/grid';
import { requireUsableGrid } from '../../regions/requirements';
import type { LaggedSites, SiteRegion } from '../../regions/stations';
import { reporterFor } from '../../results/reporter';
import { lagsIn, type Settings } from '../../results/settings';
import type { FitRequest } from '../method';
import { contextAtSites, type ReportContext } from '../report';
import { DEFAULT_MAX_DISTANCE, PAIRS_PER_STATION } from './nearby';

export type PairRequest = Pick<
  FitRequest<{ maxDistance?: number }>,
  'settings' | 'options' | 'checkpoint'
>;

export interface Maximum {
  context: ReportContext;
  data: PairData;
  fit: PairwiseFit;
}

/** Pairs of values that are held in memory. */
const MAX_TERMS = 3e7;
const TOO_MANY =
  'There are too many pairs for a pairwise fit, so use a smaller region or distance (--max-distance).';

const JACKKNIFE_RUNS = 30;

export function densityOf(model: ModelId): PairDensity {
  const density = PROCESSES[model].pairDensity;
  if (!density) throw new Error(`The ${model} model has no pair density.`);
  return density;
}

/** `pairsIn` gives the same pairs in any censoring of `fields`. */
async function maximiseOver(
  fields: Fields,
  censored: Exceedances,
  pairsIn: (data: Exceedances) => Promise<PairData>,
  context: ReportContext,
  { tau, margins }: Settings,
): Promise<Maximum> {
  const data = await pairsIn(censored);
  const runs = Math.min(JACKKNIFE_RUNS, Math.floor(fields.count / context.blockLength));
  const onRanks = (theta: number[]): Promise<Matrix> =>
    jackknife(
      fields,
      tau,
      runs,
      async (reranked) => {
        const { gradient } = await evaluatePairs(await pairsIn(reranked), theta);
        return gradient.map((slope) => (slope * runs) / (runs - 1));
      },
      data.pause,
    );
  const fit = await fitPairwise(
    data,
    context.prior,
    margins === 'ranks' ? onRanks : context.blockLength,
  );
  return { context, data, fit };
}

export async function maximiseOnGrid(
  { fields, cell, notes }: Region,
  { settings, options, checkpoint }: PairRequest,
): Promise<Maximum> {
  const { model, tau, level, margins } = settings;
  const { maxDistance = DEFAULT_MAX_DISTANCE } = options;
  const pause = pauseIn(checkpoint, 'Fitting');
  requireUsableGrid(fields, settings, LIMITS.wide);
  const partners = Math.min(Math.PI * maxDistance ** 2, cellCount(fields));
  if (partners * fields.values.length * (1 - tau) > MAX_TERMS) throw new Refusal(TOO_MANY);
  const censored = await censorGradually(fields, tau, margins, pause);
  const counts = await gradually(
    countWindows(pack(censored), lagsIn(settings, cell), blocksOf(censored, LIMITS.wide), level),
    pause,
  );
  const prior = settings.prior === 'paper' ? paperPrior(model) : widePrior(model);
  const context = {
    model,
    prior,
    notes,
    reporter: reporterFor(model, prior, settings),
    statistics: { window: wholeGrid(fields), tau, counts, cell, fields: fields.count },
    blockLength: blockLengthFor(counts.inflation, fields.count),
  };
  const pairsIn = (data: Exceedances): Promise<PairData> =>
    gridPairs(data, maxDistance, densityOf(model), pause);
  return maximiseOver(fields, censored, pairsIn, context, settings);
}

function pairsWithin(
  { points, spacing, fields }: SiteRegion,
  maxDistance: number | undefined,
): Pair[] {
  const most = Math.floor(MAX_TERMS / fields.count);
  if (maxDistance === undefined)
    return nearestPairs(points, Math.min(most, PAIRS_PER_STATION * fields.width));
  const pairs = nearestPairs(points, most + 1).filter(
    ({ distance }) => distance * spacing <= maxDistance,
  );
  if (pairs.length > most) throw new Refusal(TOO_MANY);
  if (pairs.length >= 10) return pairs;
  throw new Refusal(
    `Only ${pairs.length} pairs of stations are within ${maxDistance} of each other, and a fit needs 10 (--max-distance).`,
  );
}

export async function maximiseAtSites(
  region: LaggedSites,
  { settings, options, checkpoint }: PairRequest,
): Promise<Maximum> {
  const { model, tau } = settings;
  const pause = pauseIn(checkpoint, 'Fitting');
  const pairs = pairsWithin(region, options.maxDistance);
  return maximiseOver(
    region.fields,
    await censorGradually(region.fields, tau, 'ranks', pause),
    (data) => sitePairs(data, pairs, densityOf(model), pause),
    await contextAtSites(region, settings, widePrior(model), pause),
    settings,
  );
}
