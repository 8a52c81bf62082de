/** Truncated pairwise likelihood (Huang, Shulyarenko and Ferrari 2021), with the pairs that it chooses. */
import { censorGradually } from '../../data/censor';
import type { Exceedances } from '../../data/exceedances';
import { nearestPairs } from '../../data/points';
import { pauseIn } from '../../jobs/checkpoint';
import { jackknife } from '../../likelihood/jackknife';
import { sitePairs } from '../../likelihood/pairs';
import { normalFit } from '../../likelihood/pairwise';
import { widePrior } from '../../processes';
import type { LaggedSites } from '../../regions/stations';
import type { FitRequest } from '../method';
import { densityOf } from '../pairwise/maximise';
import { contextAtSites, type DependenceFindings, reportNormalFit, reportPairs } from '../report';
import { fitTruncated, type TruncatedFit } from './equations';

/** Scores of the pairs to choose from, all of which are held in memory. */
const MAX_SCORES = 5e5;
const JACKKNIFE_RUNS = 10;

function doubtsAbout(fit: TruncatedFit, replicates: TruncatedFit[]): string[] {
  const failed = replicates.filter(({ pilotConverged }) => !pilotConverged).length;
  return [
    ...(fit.pilotConverged
      ? []
      : [
          'The pilot fit to all pairs did not converge, so the chosen pairs and the estimate are unreliable.',
        ]),
    ...(failed === 0
      ? []
      : [
          `The pilot did not converge in ${failed} of the ${replicates.length} jackknife runs, so the intervals are unreliable.`,
        ]),
  ];
}

export async function onSites(
  region: LaggedSites,
  request: Pick<FitRequest<unknown>, 'settings' | 'checkpoint' | 'siteName'>,
): Promise<DependenceFindings> {
  const [{ fields, points }, { model, tau }] = [region, request.settings];
  const pause = pauseIn(request.checkpoint, 'Fitting');
  const pairs = nearestPairs(points, Math.max(100, Math.floor(MAX_SCORES / fields.count)));
  const prior = { ...widePrior(model), anisotropy: undefined };
  const context = await contextAtSites(region, request.settings, prior, pause);
  const fitTo = async (data: Exceedances, start: number[]): Promise<TruncatedFit> =>
    fitTruncated(await sitePairs(data, pairs, densityOf(model), pause), prior, start);
  const fit = await fitTo(await censorGradually(fields, tau, 'ranks', pause), [Math.log(5), 1]);

  // The paper's sandwich, equation 18, takes the weights as given, and is then far too small.
  const replicates: TruncatedFit[] = [];
  async function refit(data: Exceedances): Promise<number[]> {
    const replicate = await fitTo(data, fit.theta);
    replicates.push(replicate);
    return replicate.theta;
  }
  const covariance = await jackknife(fields, tau, JACKKNIFE_RUNS, refit, pause);

  const findings = reportNormalFit(
    context,
    normalFit(prior, fit.theta, covariance, fit.solved),
    '95% interval from a jackknife that chooses the pairs again',
  );
  const chosen = fit.chosen.map((k) =>
    [pairs[k].first, pairs[k].second].map((i) => region.sites[i]),
  );
  const caption = `The arcs on the map are the ${chosen.length} of ${pairs.length.toLocaleString('en')} pairs that were chosen.`;
  const { part, field } = reportPairs(
    { id: 'chosen-pairs', title: 'Chosen pairs', caption, pairs: chosen },
    'chosen',
    pairs.length,
    request,
  );
  return {
    ...findings,
    notes: [...findings.notes, ...doubtsAbout(fit, replicates)],
    parts: [part],
    output: { ...findings.output, pairs: field },
  };
}
