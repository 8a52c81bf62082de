/** Truncated pairwise likelihood, with the pairs that it chooses. */
import { censor } from '../../data/censor';
import type { Exceedances } from '../../data/exceedances';
import { nearestPairs } from '../../data/points';
import { jackknife } from '../../likelihood/jackknife';
import { sitePairs } from '../../likelihood/pairs';
import { normalFit } from '../../likelihood/pairwise';
import { widePrior } from '../../processes';
import { asSites, type FitRequest, type MethodFit } from '../method';
import { densityOf, whileFitting } from '../pairwise/run';
import { contextAtSites, reportNormalFit } from '../report';
import { fitTruncated } from './equations';

/** Scores of the pairs to choose from, all of which are held in memory. */
const MAX_SCORES = 5e5;
const TRUNCATED_RUNS = 10;

export async function byTruncated(request: FitRequest): Promise<MethodFit> {
  const { settings, checkpoint } = request;
  const sites = asSites(request);
  const { fields, points } = sites.region;
  const pairs = nearestPairs(points, Math.max(100, Math.floor(MAX_SCORES / fields.count)));
  const context = contextAtSites(sites, settings, {
    ...widePrior(settings.model),
    anisotropy: undefined,
  });
  const fitTo = (data: Exceedances, start: number[]): ReturnType<typeof fitTruncated> =>
    fitTruncated(
      sitePairs(data, pairs, densityOf(settings)),
      context.prior,
      start,
      whileFitting(checkpoint),
    );
  const fit = await fitTo(censor(fields, settings.tau, 'ranks'), [Math.log(5), 1]);
  // The paper's sandwich takes the weights as given, and is then far too small.
  const covariance = await jackknife(
    fields,
    settings.tau,
    TRUNCATED_RUNS,
    async (data) => (await fitTo(data, fit.theta)).theta,
  );
  const chosen = fit.chosen.map((k) =>
    [pairs[k].first, pairs[k].second].map((i) => sites.region.sites[i]),
  );
  return {
    ...reportNormalFit(
      context,
      normalFit(context.prior, fit.theta, covariance, fit.converged),
      'jackknife',
    ),
    pairs: { meaning: 'chosen', sites: chosen, outOf: pairs.length },
  };
}
