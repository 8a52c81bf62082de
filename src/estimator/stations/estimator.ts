/** What the estimators for scattered sites are, and how they are named. */
import { Refusal } from '../../data/refusal';
import { type EstimatorId, NUGGET_MODELS } from '../catalogue';
import { MAPPABLE_MODELS, type MappableModel } from '../classes';
import type { Estimator } from '../estimator';
import type { Described } from '../features';
import { paddedInputs } from '../network';
import { STATION_FEATURES, type StationSummary } from './summary';

/** Their ψ has no weights. Their prior is the wide one, in spacings instead of cells. */
export type StationEstimator = Omit<Estimator, 'psi'>;

export function stationModelOf({ model, prior, margins, nugget }: EstimatorId): MappableModel {
  const own = MAPPABLE_MODELS.find((id) => id === model);
  if (!own)
    throw new Refusal(
      `Stations can be fitted by ${MAPPABLE_MODELS.join(', ')}, but not by ${model}.`,
    );
  if (prior !== 'wide' || margins !== 'ranks')
    throw new Refusal('Stations are fitted on ranks, under the wide prior.');
  if (nugget && !NUGGET_MODELS.includes(own)) throw new Refusal(`The ${own} model has no nugget.`);
  return own;
}

export const stationFileName = (name: string): string => `stations.${name}`;

export function describeStations(summaries: readonly StationSummary[]): Described {
  const row = paddedInputs(STATION_FEATURES);
  const features = new Float32Array(summaries.length * row);
  summaries.forEach((own, i) => features.set(own.features, i * row));
  return { features, amounts: summaries.map(({ amount }) => amount) };
}
