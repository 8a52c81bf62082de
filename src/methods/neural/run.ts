/** The neural estimators as a method. Their code is in src/neural, which maps use too. */
import { pauseIn } from '../../jobs/checkpoint';
import { bootstrapFit } from '../../neural/bootstrap';
import { fitRegion } from '../../neural/fit';
import { bootstrapStations } from '../../neural/station-bootstrap';
import { fitStations } from '../../neural/stations';
import type { Region } from '../../regions/grid';
import type { LaggedSites } from '../../regions/stations';
import { resultOf } from '../../results/fit';
import type { Findings, FitRequest } from '../method';
import type { NeuralOptions } from './index';

export async function onGrid(
  region: Region,
  request: FitRequest<NeuralOptions>,
): Promise<Findings> {
  const { settings, checkpoint } = request;
  const { bootstrap: resamples } = request.options;
  const loaded = await request.load.grid();
  const plain = await fitRegion(region, settings, loaded, pauseIn(checkpoint, 'Estimating'));
  const fit = resamples
    ? await bootstrapFit(region, plain, { ...request, estimator: loaded.estimator, resamples })
    : plain;
  return { ...resultOf(fit, settings.model), weights: loaded.weights };
}

export async function onSites(
  region: LaggedSites,
  request: FitRequest<NeuralOptions>,
): Promise<Findings> {
  const { settings, checkpoint } = request;
  const { bootstrap: resamples } = request.options;
  const loaded = await request.load.stations();
  const plain = await fitStations(region, settings, loaded, pauseIn(checkpoint, 'Estimating'));
  const fit = resamples
    ? await bootstrapStations(region, plain, { ...request, estimator: loaded.estimator, resamples })
    : plain;
  return { ...resultOf(fit, settings.model), weights: loaded.weights };
}
