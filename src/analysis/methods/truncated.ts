/** Truncated pairwise likelihood, with the pairs that it chooses. */
import { censor } from '../../data/censor';
import type { Exceedances } from '../../data/exceedances';
import { nearestPairs } from '../../data/points';
import { jackknife } from '../../likelihood/jackknife';
import { sitePairs } from '../../likelihood/pairs';
import { normalFit } from '../../likelihood/pairwise';
import { fitTruncated } from '../../likelihood/truncated';
import { widePrior } from '../../processes';
import { reportFit, stationFrame } from './frame';
import { densityOf, whileFitting } from './pairwise';
import { asSites, type Inquiry, type MethodFit } from './subject';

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
  // The paper's sandwich takes the weights as given, and is then far too small.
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
