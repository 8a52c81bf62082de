/** Any method, on a grid's window or on stations. */
import { Refusal } from '../../data/refusal';
import { fitRegion } from '../fit';
import { fitStations } from '../stations/fit';
import { stationSettings } from '../stations/settings';
import { timed } from '../stopwatch';
import type { StationLoader, Toolkit } from '../toolkit';
import { byAbc } from './abc/abc';
import { byCompositeBayes } from './bayes';
import { type MethodId, METHODS } from './catalogue';
import { byNeuralEm } from './em';
import { byPairwise } from './pairwise';
import { byBlocks } from './return-levels';
import type { Inquiry, MethodFit } from './subject';
import { byTruncated } from './truncated';

/** Called only by the methods that need them. */
export interface Loaders {
  grid: () => Promise<Toolkit>;
  stations: () => ReturnType<StationLoader>;
}

const WITHOUT_NETWORKS = {
  pairwise: byPairwise,
  bayes: byCompositeBayes,
  blocks: byBlocks,
  truncated: byTruncated,
  abc: byAbc,
};

export async function runMethod(
  method: MethodId,
  inquiry: Inquiry,
  load: Loaders,
): Promise<MethodFit & { weights?: string }> {
  const { place, settings } = inquiry;
  const { name, models } = METHODS[method];
  if (models.length > 0 && !models.includes(settings.model))
    throw new Refusal(
      `${name} is offered only for ${models.join(', ')}, not for ${settings.model}.`,
    );
  async function time(
    fit: () => Promise<MethodFit>,
    weights?: string,
  ): Promise<MethodFit & { weights?: string }> {
    const [seconds, own] = await timed(fit);
    return { ...own, seconds, weights };
  }
  if (method !== 'neural' && method !== 'em') {
    if (settings.nugget) throw new Refusal(`${name} is offered only without a nugget.`);
    return time(() => WITHOUT_NETWORKS[method](inquiry));
  }
  if ('grid' in place) {
    const toolkit = await load.grid();
    return time(
      () =>
        method === 'em'
          ? byNeuralEm(inquiry, place, toolkit)
          : fitRegion(place.grid, settings, toolkit),
      toolkit.weights,
    );
  }
  if (method === 'em')
    throw new Refusal('Neural EM is for grids; the neural fit to stations takes gaps as they are.');
  const networks = await load.stations();
  return time(
    () => fitStations(place.stations, stationSettings(settings), networks),
    networks.weights,
  );
}
