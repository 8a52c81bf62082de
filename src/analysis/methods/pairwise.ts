/** Censored pairwise likelihood, reported like a neural fit, and what the methods built on it share. */
import type { Matrix } from 'ml-matrix';
import { censor } from '../../data/censor';
import type { Exceedances } from '../../data/exceedances';
import { cellCount, type Fields, wholeGrid } from '../../data/fields';
import { pack } from '../../data/packed';
import { nearestPairs, type Pair } from '../../data/points';
import { Refusal, requireBetween } from '../../data/refusal';
import { chiLevel, LIMITS } from '../../estimator/limits';
import { jackknife } from '../../likelihood/jackknife';
import { gridPairs, type PairData, sitePairs } from '../../likelihood/pairs';
import {
  evaluatePairs,
  fitPairwise,
  normalFit,
  type NormalFit,
  type PairwiseFit,
} from '../../likelihood/pairwise';
import { fitTruncated } from '../../likelihood/truncated';
import { NORMAL_POINTS } from '../../math/normal-points';
import { paperPrior, PROCESSES, widePrior } from '../../processes';
import type { Prior } from '../../processes/prior';
import type { PairDensity } from '../../processes/process';
import { blocksOf, type Fit, type Region } from '../fit';
import { annotator } from '../flags';
import type { Evidence } from '../interpret';
import { blockLengthFor } from '../persistence';
import { type Reporter, reporterFor, rowFromDraws } from '../quantities';
import type { IntervalMethod } from '../results';
import { requireServable, type Settings } from '../settings';
import { evidenceOf } from '../stations/fit';
import type { StationRegion } from '../stations/region';
import { tallyRegion } from '../tallies';
import { type Checkpoint, unwatched } from '../task';
import { METHODS } from './catalogue';
import { asSites, type Inquiry, type MethodFit } from './subject';

/** In cells. */
export const DEFAULT_MAX_DISTANCE = 3;
/** About as many as a cell has within that distance. */
const PAIRS_PER_STATION = 10;

/** Pairs of values that are held in memory. */
const MAX_TERMS = 3e7;
const TOO_MANY =
  'There are too many pairs for a pairwise fit, so use a smaller region or distance.';

/** What it takes to report a fit. */
export interface Frame {
  prior: Prior;
  reporter: Reporter;
  evidence: Evidence;
  blockLength: number;
  notes: string[];
}

export function stationFrame(
  { region, lag }: ReturnType<typeof asSites>,
  { model, tau }: Settings,
  prior: Prior,
): Frame {
  const evidence = evidenceOf(region, tau, lag);
  const blockLength = blockLengthFor(evidence.tallies.inflation, region.fields.count);
  return {
    prior,
    reporter: reporterFor(model, prior, chiLevel(tau), lag),
    evidence,
    blockLength,
    notes: region.notes,
  };
}

export function reportFit(frame: Frame, fit: NormalFit, intervals: IntervalMethod): Fit {
  const { prior, reporter, evidence, blockLength } = frame;
  const { estimate: dependence, standardErrors } = fit;
  const row = rowFromDraws(
    reporter,
    dependence,
    NORMAL_POINTS.map((noise) => fit.draw(noise)),
    evidence.cell,
  );
  const flags = annotator(prior)(row, dependence, evidence);
  const notes = [...frame.notes, ...(fit.converged ? [] : ['The optimiser did not converge.'])];
  return { dependence, row, flags, notes, standardErrors, blockLength, intervals };
}

function densityOf({ model, nugget }: Settings): PairDensity {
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

const whileFitting = (checkpoint: Checkpoint) => (): Promise<void> =>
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

/** Scores of the pairs to choose from, all of which are held in memory. */
const MAX_SCORES = 5e5;
const TRUNCATED_RUNS = 10;

export async function byTruncated(inquiry: Inquiry): Promise<MethodFit> {
  const { settings, checkpoint } = inquiry;
  const sites = asSites(inquiry);
  const { fields, points } = sites.region;
  const pairs = nearestPairs(points, Math.max(100, Math.floor(MAX_SCORES / fields.count)));
  const frame = stationFrame(sites, settings, {
    ...widePrior(settings.model),
    anisotropy: undefined,
  });
  const fitTo = (data: Exceedances, start: number[]): ReturnType<typeof fitTruncated> =>
    fitTruncated(
      sitePairs(data, pairs, densityOf(settings)),
      frame.prior,
      start,
      whileFitting(checkpoint),
    );
  const fit = await fitTo(censor(fields, settings.tau, 'ranks'), [Math.log(5), 1]);
  // The paper's sandwich takes the weights as given, and its intervals then cover a third of the time.
  const covariance = await jackknife(
    fields,
    settings.tau,
    TRUNCATED_RUNS,
    async (data) => (await fitTo(data, fit.at)).at,
  );
  const chosen = fit.chosen.map((k) =>
    [pairs[k].first, pairs[k].second].map((i) => sites.region.sites[i]),
  );
  return {
    ...reportFit(frame, normalFit(frame.prior, fit.at, covariance, fit.converged), 'jackknife'),
    pairs: { meaning: 'chosen', sites: chosen, outOf: pairs.length },
  };
}
