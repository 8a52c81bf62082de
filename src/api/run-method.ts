/** Any method, on a grid's window or on stations. */
import { Refusal } from '../data/refusal';
import { timed } from '../jobs/stopwatch';
import { type MethodId, METHODS } from '../methods';
import { byAbc } from '../methods/abc/run';
import { byCompositeBayes } from '../methods/bayes/run';
import { byBlocks } from '../methods/blocks/run';
import { byNeuralEm } from '../methods/em/run';
import type { FitRequest, MethodFit } from '../methods/method';
import { byPairwise } from '../methods/pairwise/run';
import { byTruncated } from '../methods/truncated/run';
import { fitRegion } from '../neural/fit';
import type { LoadedEstimator, StationLoader } from '../neural/loading';
import { fitStations } from '../neural/stations';
import { stationSettings } from './station-settings';

/** Called only by the methods that need them. */
export interface Loaders {
  grid: () => Promise<LoadedEstimator>;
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
  request: FitRequest,
  load: Loaders,
): Promise<MethodFit & { weights?: string }> {
  const { place, settings } = request;
  const { name, models } = METHODS[method];
  if (models.length > 0 && !models.includes(settings.model))
    throw new Refusal(
      `${name} is offered only for ${models.join(', ')}, not for ${settings.model}.`,
    );
  async function time(
    fit: () => Promise<MethodFit>,
    weights?: string,
  ): Promise<MethodFit & { weights?: string }> {
    const [seconds, result] = await timed(fit);
    return { ...result, seconds, weights };
  }
  if (method !== 'neural' && method !== 'em') {
    if (settings.nugget) throw new Refusal(`${name} is offered only without a nugget.`);
    return time(() => WITHOUT_NETWORKS[method](request));
  }
  if ('grid' in place) {
    const networks = await load.grid();
    return time(
      () =>
        method === 'em'
          ? byNeuralEm(request, place, networks)
          : fitRegion(place.grid, settings, networks),
      networks.weights,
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
