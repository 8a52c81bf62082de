/** Brings values to a size of about one before GEV margins are fitted, since that is the size of the optimiser's steps. */
import { Matrix, pseudoInverse } from 'ml-matrix';
import { takeSites } from '../../data/fields';
import { type Scattered } from '../../data/points';
import type { Pause } from '../../jobs/checkpoint';
import { quantile, standardDeviation } from '../../math/summary';
import type { BlockOptions } from './index';

export interface Scaling {
  centre: number;
  unit: number;
}

/** In units. Sampling noise alone gives about half of this with 50 maxima. */
const ROUGH = 0.35;

/** Each site gets its own scaling under the `scaled` trend, which is also chosen where no plane comes near the medians. */
export async function scalingsFor(
  { fields, points }: Scattered,
  wanted: BlockOptions['trend'],
  pause: Pause,
): Promise<{ trend: Required<BlockOptions>['trend']; scalings: Scaling[] }> {
  const bySite: Scaling[] = [];
  for (const site of points.x.keys()) {
    await pause();
    const record = takeSites(fields, [site]).values.filter(Number.isFinite);
    bySite.push({
      centre: quantile(record, 0.5),
      unit: (quantile(record, 0.95) - quantile(record, 0.05)) / 3 || standardDeviation(record),
    });
  }
  const typical = (key: keyof Scaling): number =>
    quantile(
      Float64Array.from(bySite, (site) => site[key]),
      0.5,
    );
  const common = { centre: typical('centre'), unit: typical('unit') };
  const plane = new Matrix(Array.from(points.x, (x, site) => [1, x, points.y[site]]));
  const centres = Matrix.columnVector(bySite.map(({ centre }) => centre));
  const residuals = Matrix.sub(centres, plane.mmul(pseudoInverse(plane).mmul(centres))).to1DArray();
  const trend = wanted ?? (standardDeviation(residuals) > ROUGH * common.unit ? 'scaled' : 'local');
  return { trend, scalings: trend === 'scaled' ? bySite : bySite.map(() => common) };
}
