/** From a member's days to values at places. Values are by place and then by day. */
import { type Points } from '../data/points';
import type { Pause } from '../jobs/checkpoint';
import { gradually } from '../jobs/steps';
import type { Random } from '../math/random';
import { type Ordering, vecchiaDrawer } from '../processes/vecchia';
import { type Correlation, correlationBy, layerOf, logDistances, lowerOf, whitened } from './layer';
import type { Days } from './member';
import { indicesBy, product, putColumns, rowIn, takeColumns, transposed } from './rows';

/** In place. */
function toValues(layer: Float64Array, { correlations: { length }, valueAt }: Days): Float64Array {
  for (let at = 0, place = 0; at < layer.length; place++)
    for (let day = 0; day < length; day++, at++) layer[at] = valueAt(place, day, layer[at]);
  return layer;
}

/** New days, jointly at some places, with their `logDistances`. */
export function simulateDays(days: Days, logs: Float64Array, random: Random): Float64Array {
  const [size, count] = [Math.sqrt(logs.length), days.correlations.length];
  const layer = new Float64Array(size * count);
  for (const [correlation, own] of indicesBy(days.correlations)) {
    const noise = new Float64Array(size * own.length).map(() => random.normal());
    putColumns(layer, count, own, product(lowerOf(correlation, logs), noise, own.length, true));
  }
  return toValues(layer, days);
}

/** The `logDistances` among the gauges, and from them to the places. */
export interface Reach {
  among: Float64Array;
  across: Float64Array;
}

export const reachOf = (gauges: Points, places: Points): Reach => ({
  among: logDistances(gauges),
  across: logDistances(gauges, places),
});

/** Simple kriging of some fields at the gauges. */
function krige(
  correlation: Correlation,
  { among, across }: Reach,
  fields: Float64Array,
): { means: Float64Array; spreads: Float64Array } {
  const layer = layerOf(correlation, among);
  const [places, count] = [across.length / layer.size, fields.length / layer.size];
  const weights = whitened(layer, across.map(correlationBy(correlation)));
  const variances = new Float64Array(places).fill(1);
  for (let site = 0; site < layer.size; site++) {
    const row = rowIn(weights, site, places);
    for (let place = 0; place < places; place++) variances[place] -= row[place] * row[place];
  }
  return {
    means: transposed(product(transposed(whitened(layer, fields), count), weights, places), places),
    spreads: variances.map((variance) => Math.sqrt(Math.max(0, variance))),
  };
}

function latentOf({ latent }: Days): Float64Array {
  if (!latent) throw new Error('These days have no readings.');
  return latent;
}

/** Each place has the right law given the gauges. All share a day's deviate, which makes maps of bounds smooth. */
export function givenGauges(days: Days, reach: Reach, deviate: () => number): Float64Array {
  const count = days.correlations.length;
  const layer = new Float64Array((reach.across.length / Math.sqrt(reach.among.length)) * count);
  for (const [correlation, own] of indicesBy(days.correlations)) {
    const { means, spreads } = krige(correlation, reach, takeColumns(latentOf(days), count, own));
    const deviates = own.map(deviate);
    putColumns(
      layer,
      count,
      own,
      means.map(
        (mean, at) => mean + spreads[Math.floor(at / own.length)] * deviates[at % own.length],
      ),
    );
  }
  return toValues(layer, days);
}

/** A joint draw of one day, by kriging the error of a free one. `points` are the gauges and then the places. */
export async function drawGivenGauges(
  days: Days,
  reach: Reach,
  points: Points,
  ordering: Ordering,
  random: Random,
  pause: Pause,
): Promise<Float64Array> {
  const [[correlation], latent] = [days.correlations, latentOf(days)];
  const at = correlationBy(correlation);
  const structure = {
    correlation: (distance: number): number => (distance > 0 ? at(Math.log(distance)) : 1),
  };
  const free = new Float64Array(points.x.length);
  (await gradually(vecchiaDrawer(points, ordering, structure), pause))(random, free);
  const { means } = krige(
    correlation,
    reach,
    latent.map((z, site) => z - free[site]),
  );
  return toValues(
    means.map((mean, place) => mean + free[latent.length + place]),
    days,
  );
}
