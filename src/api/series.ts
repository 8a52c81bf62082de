/** Hands one site's record to a method that fits a series. */
import { siteCount, sitesOf } from '../data/dataset';
import { takeSites } from '../data/fields';
import { Refusal } from '../data/refusal';
import type { Findings, FitRequest, Runner } from '../methods/method';
import type { Selection } from '../regions/selection';
import { periodOf } from '../results/settings';
import type { Placing } from './analyser';
import type { Data } from './data';
import { placeText } from './site';

/** A drawn region stands for the cell in its middle. */
export async function runOnSeries(
  { dataset, analyser, preparation }: Data,
  onSeries: Required<Runner>['onSeries'],
  request: FitRequest,
  selection: Selection | undefined,
): Promise<[Findings, Placing]> {
  const [sites, count] = [sitesOf(dataset), siteCount(dataset)];
  if (!selection && count > 1)
    throw new Refusal(
      `This method fits one site’s series, so choose one of the ${count} (${sites.idOf ? '--at or --site' : '--at'}).`,
    );
  const site = analyser.siteIn(selection);
  const { fields, times } = periodOf(dataset, request.settings);
  const name = sites.idOf?.(site) ?? placeText(sites, site);
  const { values } = takeSites(fields, [site]);
  return [
    await onSeries({ name, values, times, preparation }, request),
    { site: request.siteName(site), chi: {} },
  ];
}
