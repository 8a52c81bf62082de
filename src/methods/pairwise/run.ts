/** Censored pairwise likelihood, on a grid's window or on stations. */
import type { Matrix } from 'ml-matrix';
import { censor } from '../../data/censor';
import type { Exceedances } from '../../data/exceedances';
import { cellCount, type Fields, wholeGrid } from '../../data/fields';
import { pack } from '../../data/packed';
import { nearestPairs, type Pair } from '../../data/points';
import { Refusal, requireBetween } from '../../data/refusal';
import { LIMITS } from '../../estimator/limits';
import { type Checkpoint, unwatched } from '../../jobs/checkpoint';
import { jackknife } from '../../likelihood/jackknife';
import { gridPairs, type PairData, sitePairs } from '../../likelihood/pairs';
import { evaluatePairs, fitPairwise, type PairwiseFit } from '../../likelihood/pairwise';
import { blocksOf, type Fit, type Region } from '../../neural/fit';
import { paperPrior, PROCESSES, widePrior } from '../../processes';
import type { PairDensity } from '../../processes/process';
import { countRegion } from '../../regions/counts';
import { blockLengthFor } from '../../regions/persistence';
import type { StationRegion } from '../../regions/stations';
import { reporterFor } from '../../results/reporter';
import { requireServable, type Settings } from '../../results/settings';
import { asSites, type FitRequest } from '../method';
import { contextAtSites, type ReportContext, reportNormalFit } from '../report';
import { METHODS } from '..';

/** In cells. */
export const DEFAULT_MAX_DISTANCE = 3;
/** About as many as a cell has within that distance. */
const PAIRS_PER_STATION = 10;

/** Pairs of values that are held in memory. */
const MAX_TERMS = 3e7;
const TOO_MANY =
  'There are too many pairs for a pairwise fit, so use a smaller region or distance.';

export function densityOf({ model, nugget }: Settings): PairDensity {
  const density = PROCESSES[model].pairDensity;
  if (density && !nugget) return density;
  throw new Refusal(
    `Pairwise likelihood is offered only for ${METHODS.pairwise.models.join(', ')}, and without a nugget.`,
  );
}

interface Paired extends ReportContext {
  fields: Fields;
  data: PairData;
  /** The same pairs in other data. */
  pairsIn: (data: Exceedances) => PairData;
}

function pairsOnGrid(
  { fields, cell, notes }: Region,
  settings: Settings,
  maxDistance: number,
): Paired {
  const { model, tau, lag } = settings;
  const density = densityOf(settings);
  requireServable(settings, fields, LIMITS.wide);
  // Nearer pairs alone cannot tell range, smoothness and direction apart.
  requireBetween('The largest distance', maxDistance, 2, 1000);
  const partners = Math.min(Math.PI * maxDistance ** 2, cellCount(fields));
  if (partners * fields.values.length * (1 - tau) > MAX_TERMS) throw new Refusal(TOO_MANY);
  const censored = censor(fields, tau, settings.margins);
  const counts = countRegion(pack(censored), lag)(blocksOf(censored, LIMITS.wide));
  const pairsIn = (data: Exceedances): PairData => gridPairs(data, maxDistance, density);
  const prior = settings.prior === 'paper' ? paperPrior(model) : widePrior(model);
  return {
    prior,
    notes,
    fields,
    pairsIn,
    data: pairsIn(censored),
    reporter: reporterFor(model, prior, tau, lag),
    statistics: { window: wholeGrid(fields), tau, counts, cell, fields: fields.count },
    blockLength: blockLengthFor(counts.inflation, fields.count),
  };
}

function pairsWithin(
  { points, spacing, fields }: StationRegion,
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
    `Only ${pairs.length} pairs of stations are within ${maxDistance} of each other, and a fit needs 10.`,
  );
}

function pairsFor(request: Pick<FitRequest, 'place' | 'settings' | 'options'>): Paired {
  const {
    place,
    settings,
    options: { maxDistance },
  } = request;
  if ('grid' in place)
    return pairsOnGrid(place.grid, settings, maxDistance ?? DEFAULT_MAX_DISTANCE);
  const [{ fields }, pairs] = [place.stations, pairsWithin(place.stations, maxDistance)];
  const pairsIn = (data: Exceedances): PairData => sitePairs(data, pairs, densityOf(settings));
  return {
    fields,
    pairsIn,
    data: pairsIn(censor(fields, settings.tau, 'ranks')),
    ...contextAtSites(asSites(request), settings, widePrior(settings.model)),
  };
}

export const whileFitting = (checkpoint: Checkpoint) => (): Promise<void> =>
  checkpoint({ phase: 'Fitting', done: 0, total: 0 });

const RUNS = 30;

type PairInquiry = Pick<FitRequest, 'place' | 'settings' | 'options' | 'checkpoint'>;

export async function maximisePairs(
  request: PairInquiry,
): Promise<ReportContext & { data: PairData; fit: PairwiseFit }> {
  const { fields, data, pairsIn, ...context } = pairsFor(request);
  const { tau, margins } = request.settings;
  const between = whileFitting(request.checkpoint);
  const runs = Math.min(RUNS, Math.floor(fields.count / context.blockLength));
  const onRanks = (theta: number[]): Promise<Matrix> =>
    jackknife(fields, tau, runs, async (reranked) => {
      await between();
      return evaluatePairs(pairsIn(reranked), theta).gradient.map(
        (slope) => (slope * runs) / (runs - 1),
      );
    });
  const fit = await fitPairwise(
    data,
    context.prior,
    margins === 'ranks' ? onRanks : context.blockLength,
    between,
  );
  return { ...context, data, fit };
}

export async function byPairwise(request: PairInquiry): Promise<Fit> {
  const { fit, ...context } = await maximisePairs(request);
  return reportNormalFit(context, fit, 'sandwich');
}

export const fitRegionPairwise = (grid: Region, settings: Settings): Promise<Fit> =>
  byPairwise({ place: { grid, cells: [] }, settings, options: {}, checkpoint: unwatched });
