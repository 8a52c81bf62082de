/** What the estimators for scattered sites are, and how they are named. */
import { Refusal } from '../../data/refusal';
import {
  type EstimatorId,
  MAPPABLE_MODELS,
  type MappableModel,
  NUGGET_MODELS,
  PAPER_MODELS,
} from '../catalogue';
import type { Estimator } from '../estimator';
import type { Described } from '../features';
import { paddedInputs } from '../network';
import { STATION_FEATURES, type StationSummary } from './summary';

/** Their ψ has no weights, and their prior is in spacings instead of cells. */
export type StationEstimator = Omit<Estimator, 'psi'>;

export function requireRanks({ margins }: Pick<EstimatorId, 'margins'>): void {
  if (margins !== 'ranks') throw new Refusal('Stations are always fitted on ranks (--margins).');
}

export function stationModelOf({ model, prior, margins, nugget }: EstimatorId): MappableModel {
  const served = MAPPABLE_MODELS.find((id) => id === model);
  if (!served)
    throw new Refusal(
      `Stations can be fitted by ${MAPPABLE_MODELS.join(', ')}, but not by ${model} (--model).`,
    );
  if (prior === 'paper' && !PAPER_MODELS.some((id) => id === served))
    throw new Refusal(`The ${served} model has weights under the wide prior only (--prior).`);
  requireRanks({ margins });
  if (nugget && prior === 'paper') throw new Refusal('The paper’s prior has no nugget (--nugget).');
  if (nugget && !NUGGET_MODELS.includes(served))
    throw new Refusal(`The ${served} model has no nugget (--nugget).`);
  return served;
}

export const STATION_DIAGNOSTICS_NAME = 'stations.diagnostics';

/** The name of its file in models/. */
export const stationNameOf = (id: EstimatorId): string =>
  `stations.${stationModelOf(id)}${id.prior === 'paper' ? '.paper' : ''}`;

export function describeStations(summaries: readonly StationSummary[]): Described {
  const row = paddedInputs(STATION_FEATURES);
  const features = new Float32Array(summaries.length * row);
  summaries.forEach((summary, i) => features.set(summary.features, i * row));
  return { features, amounts: summaries.map(({ amount }) => amount) };
}
