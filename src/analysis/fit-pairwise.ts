/** The second opinion: censored pairwise likelihood, reported like a neural fit. */
import { censor } from '../data/censor';
import { cellCount, wholeGrid } from '../data/fields';
import { pack } from '../data/packed';
import { Refusal, requireBetween } from '../data/refusal';
import { LIMITS } from '../estimator/limits';
import { fitPairwise } from '../likelihood/pairwise';
import { paperPrior, PROCESSES, widePrior } from '../processes';
import { MODEL_IDS } from '../processes/process';
import { blocksOf, type Fit, type Region } from './fit';
import { annotator } from './flags';
import { blockLengthFor } from './persistence';
import { intervalRow, reporterFor } from './quantities';
import { requireServable, type Settings } from './settings';
import { tallyRegion } from './tallies';

export const DEFAULT_MAX_DISTANCE = 3;

/** Pairs of values with an exceedance, all of which are held in memory. */
const MAX_TERMS = 3e7;

/** `maxDistance` is in cells. */
export function fitRegionPairwise(region: Region, settings: Settings, maxDistance: number): Fit {
  const { fields, cell } = region;
  const { model, tau, lag } = settings;
  const density = PROCESSES[model].pairDensity;
  if (!density || settings.nugget) {
    const offered = MODEL_IDS.filter((id) => PROCESSES[id].pairDensity).join(', ');
    throw new Refusal(`Pairwise likelihood is offered only for ${offered}, and without a nugget.`);
  }
  requireServable(settings, fields, LIMITS.wide);
  // Nearer pairs alone cannot tell range, smoothness and direction apart.
  requireBetween('The largest distance', maxDistance, 2, 1000);
  const partners = Math.min(Math.PI * maxDistance ** 2, cellCount(fields));
  if (partners * fields.values.length * (1 - tau) > MAX_TERMS) {
    throw new Refusal(
      'There are too many pairs for a pairwise fit, so use a smaller region or distance.',
    );
  }
  const censored = censor(fields, tau, settings.margins);
  const tallies = tallyRegion(pack(censored), lag)(blocksOf(censored, LIMITS.wide));
  const prior = settings.prior === 'paper' ? paperPrior(model) : widePrior(model);
  const blockLength = blockLengthFor(tallies.inflation, fields.count);
  const fit = fitPairwise(censored, density, prior, { maxDistance, blockLength });
  const row = intervalRow(reporterFor(model, prior, tau, lag), fit.estimate, fit.draw, cell);
  const flags = annotator(prior)(row, fit.estimate, { window: wholeGrid(fields), tau, tallies });
  const notes = [...region.notes, ...(fit.converged ? [] : ['The optimiser did not converge.'])];
  const { estimate: dependence, standardErrors } = fit;
  return { dependence, row, flags, notes, standardErrors, blockLength, intervals: 'sandwich' };
}
