/** Censored pairwise likelihood, on a grid's window or on stations. */
import type { Matrix } from 'ml-matrix';
import { censor } from '../../data/censor';
import type { Exceedances } from '../../data/exceedances';
import { cellCount, type Fields, wholeGrid } from '../../data/fields';
import { pack } from '../../data/packed';
import { nearestPairs, type Pair } from '../../data/points';
import { Refusal, requireBetween } from '../../data/refusal';
import { LIMITS } from '../../estimator/limits';
import { jackknife } from '../../likelihood/jackknife';
import { gridPairs, type PairData, sitePairs } from '../../likelihood/pairs';
import { evaluatePairs, fitPairwise, type PairwiseFit } from '../../likelihood/pairwise';
import { paperPrior, PROCESSES, widePrior } from '../../processes';
import type { PairDensity } from '../../processes/process';
import { blocksOf, type Fit, type Region } from '../fit';
import { blockLengthFor } from '../persistence';
import { reporterFor } from '../quantities';
import { requireServable, type Settings } from '../settings';
import type { StationRegion } from '../stations/region';
import { tallyRegion } from '../tallies';
import { type Checkpoint, unwatched } from '../task';
import { METHODS } from './catalogue';
import { type Frame, reportFit, stationFrame } from './frame';
import { asSites, type Inquiry } from './subject';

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

interface Paired extends Frame {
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
  const tallies = tallyRegion(pack(censored), lag)(blocksOf(censored, LIMITS.wide));
  const pairsIn = (data: Exceedances): PairData => gridPairs(data, maxDistance, density);
  const prior = settings.prior === 'paper' ? paperPrior(model) : widePrior(model);
  return {
    prior,
    notes,
    fields,
    pairsIn,
    data: pairsIn(censored),
    reporter: reporterFor(model, prior, tau, lag),
    evidence: { window: wholeGrid(fields), tau, tallies, cell, fields: fields.count },
    blockLength: blockLengthFor(tallies.inflation, fields.count),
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

function pairsFor(inquiry: Pick<Inquiry, 'place' | 'settings' | 'options'>): Paired {
  const {
    place,
    settings,
    options: { maxDistance },
  } = inquiry;
  if ('grid' in place)
    return pairsOnGrid(place.grid, settings, maxDistance ?? DEFAULT_MAX_DISTANCE);
  const [{ fields }, pairs] = [place.stations, pairsWithin(place.stations, maxDistance)];
  const pairsIn = (data: Exceedances): PairData => sitePairs(data, pairs, densityOf(settings));
  return {
    fields,
    pairsIn,
    data: pairsIn(censor(fields, settings.tau, 'ranks')),
    ...stationFrame(asSites(inquiry), settings, widePrior(settings.model)),
  };
}

export const whileFitting = (checkpoint: Checkpoint) => (): Promise<void> =>
  checkpoint({ phase: 'Fitting', done: 0, total: 0 });

const RUNS = 30;

type PairInquiry = Pick<Inquiry, 'place' | 'settings' | 'options' | 'checkpoint'>;

export async function maximisePairs(
  inquiry: PairInquiry,
): Promise<Frame & { data: PairData; fit: PairwiseFit }> {
  const { fields, data, pairsIn, ...frame } = pairsFor(inquiry);
  const { tau, margins } = inquiry.settings;
  const between = whileFitting(inquiry.checkpoint);
  const runs = Math.min(RUNS, Math.floor(fields.count / frame.blockLength));
  const onRanks = (at: number[]): Promise<Matrix> =>
    jackknife(fields, tau, runs, async (own) => {
      await between();
      return evaluatePairs(pairsIn(own), at).gradient.map((slope) => (slope * runs) / (runs - 1));
    });
  const fit = await fitPairwise(
    data,
    frame.prior,
    margins === 'ranks' ? onRanks : frame.blockLength,
    between,
  );
  return { ...frame, data, fit };
}

export async function byPairwise(inquiry: PairInquiry): Promise<Fit> {
  const { fit, ...frame } = await maximisePairs(inquiry);
  return reportFit(frame, fit, 'sandwich');
}

export const fitRegionPairwise = (grid: Region, settings: Settings): Promise<Fit> =>
  byPairwise({ place: { grid, cells: [] }, settings, options: {}, checkpoint: unwatched });
