/**
 * Ranks and censors resamples of the same fields, as `censor` would after `takeFields`. Each site's
 * largest values are sorted once, and a field that is drawn twice is kept once and counted twice.
 */
import { select } from '../math/summary';
import type { Exceedances, Site } from './exceedances';
import { cellCount, type Fields } from './fields';

interface Order {
  /** The times of the largest values, largest first, and those values. */
  times: Int32Array;
  values: Float32Array;
}

/** At least `depth` values, and all that tie with the last. */
function orderOf(fields: Fields, site: number, depth: number): Order {
  const cells = cellCount(fields);
  const series = new Float32Array(fields.count);
  for (let t = 0; t < series.length; t++) {
    const value = fields.values[t * cells + site];
    series[t] = Number.isNaN(value) ? -Infinity : value;
  }
  const least = select(series.slice(), Math.max(0, series.length - depth));
  const top: number[] = [];
  for (let t = 0; t < series.length; t++)
    if (series[t] >= least && series[t] > -Infinity) top.push(t);
  top.sort((a, b) => series[b] - series[a]);
  return { times: new Int32Array(top), values: new Float32Array(top.map((t) => series[t])) };
}

/** `original` is `fields` censored on ranks, and decides which sites are used. Each result overwrites the one before. */
export function resampler(
  fields: Fields,
  original: Exceedances,
): (chosen: Int32Array) => Exceedances {
  const { count, tau, sites } = original;
  const depth = Math.ceil(2.5 * (1 - tau) * count) + 10;
  const orders = sites.map(({ problem }, site) =>
    problem ? undefined : orderOf(fields, site, depth),
  );
  // A run of ties exceeds as a whole if its middle does, so there can be twice the usual number.
  const room = Math.min(count, 2 * depth);
  const [allTimes, allExcesses] = [
    new Int32Array(room * sites.length),
    new Float32Array(room * sites.length),
  ];
  const halfLogs = Float64Array.from({ length: 2 * count + 1 }, (_, twice) => Math.log(twice / 2));
  const excessAt = new Float32Array(count);
  const repeats = new Float32Array(count);

  function rankSite(index: number, { times, values }: Order): Site {
    const { observed, observations: all } = sites[index];
    let observations = count;
    if (observed) for (let t = 0; t < count; t++) observations -= repeats[t] * (1 - observed[t]);
    const level = Math.log((1 - tau) * observations);
    const first = index * room;
    let [end, above, i] = [first, 0, 0];
    while (i < times.length) {
      let [tied, next] = [0, i];
      for (; next < times.length && values[next] === values[i]; next++)
        tied += repeats[times[next]];
      const excess = level - halfLogs[2 * above + tied];
      if (tied > 0 && !(excess > 1e-7)) break;
      for (; i < next; i++) {
        if (repeats[times[i]] > 0) excessAt[(allTimes[end++] = times[i])] = excess;
      }
      above += tied;
    }
    if (i === times.length && i < all)
      return rankSite(index, (orders[index] = orderOf(fields, index, count)));
    const own = allTimes.subarray(first, end).sort();
    for (let k = first; k < end; k++) allExcesses[k] = excessAt[allTimes[k]];
    return { observations, observed, times: own, excesses: allExcesses.subarray(first, end) };
  }

  return (chosen) => {
    repeats.fill(0);
    for (const t of chosen) repeats[t]++;
    return {
      ...original,
      repeats,
      sites: orders.map((order, index) => (order ? rankSite(index, order) : sites[index])),
    };
  };
}
