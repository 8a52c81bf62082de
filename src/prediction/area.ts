/**
 * How often a share of an area passes a level at once, by simulating days at places in it. Hits are rare, so days are drawn
 * by importance sampling: severe ones are taken more often, and their Gaussian layer is raised over the area.
 */
import type { Random } from '../math/random';
import { centralInterval, dot, evenlyTaken, mean, sum } from '../math/summary';
import type { IntervalEstimate } from '../results/row';
import { type Asking, overMembers } from './answers';
import type { Readings } from './gauges';
import { logDistances, lowerOf } from './layer';
import type { Days, Margin } from './member';
import { indicesBy, product, putColumns, rowIn } from './rows';

const [MEMBERS, POOL, DAYS] = [60, 20_000, 1500];
/** With fewer hits among the simulated days, a chance is not given. */
const FEWEST_HITS = 30;

/** Some days of a pool, with weights of mean 1. Half are even over its order of severity, and half crowd at the top. */
function severeDays(
  { valueAt, correlations: { length } }: Days,
  random: Random,
): { picks: number[]; weights: number[] } {
  const severities = new Float64Array(length).map((_, day) => valueAt(0, day, 2));
  const order = Int32Array.from(severities.keys()).sort((a, b) => severities[b] - severities[a]);
  const reach = Math.log1p(length);
  const ranks = Array.from({ length: DAYS }, (_, k) => {
    const share = (k + random.uniform(0, 2) - (k % 2)) / DAYS;
    return Math.floor(k % 2 ? share * length : Math.expm1(share * reach));
  });
  return {
    picks: ranks.map((rank) => order[rank]),
    weights: ranks.map((rank) => 2 / (1 + (length * Math.log1p(1 / (rank + 1))) / reach)),
  };
}

/** In standard deviations of the area's mean. */
const RAISES = [0, 1, 2, 3, 4];

/** `count` layers by place and then by day, each raised by one of those, with weights of mean 1. */
function raisedLayers(
  lower: Float64Array,
  shares: Float64Array,
  count: number,
  random: Random,
): { layers: Float64Array; weights: Float64Array } {
  const loadings = product(shares, lower, shares.length);
  const norm = Math.sqrt(dot(loadings, loadings));
  const direction = loadings.map((loading) => loading / norm);
  const raises = Array.from({ length: count }, () => random.pick(RAISES));
  const noise = new Float64Array(shares.length * count).map(
    (_, at) => random.normal() + raises[at % count] * direction[Math.floor(at / count)],
  );
  return {
    layers: product(lower, noise, count, true),
    weights: product(direction, noise, count).map(
      (along) => 1 / mean(RAISES.map((raise) => Math.exp(raise * (along - raise / 2)))),
    ),
  };
}

/** The chance on one day, or 0 if it is too small to simulate. `shares` are by place and sum to 1. The interval includes the noise of the simulation. */
export async function chanceOfHit(
  asking: Asking,
  shares: Float64Array,
  share: number,
  levelOf: (margin: Margin) => number,
): Promise<IntervalEstimate> {
  const logs = logDistances(asking.places);
  const [chances, hits] = await overMembers(
    { ...asking, members: evenlyTaken(asking.members, MEMBERS) },
    ({ margins, days }, random) => {
      const pool = days(POOL);
      const [{ picks, weights }, layer] = [
        severeDays(pool, random),
        new Float64Array(shares.length * DAYS),
      ];
      for (const [correlation, own] of indicesBy(picks.map((day) => pool.correlations[day]))) {
        const raised = raisedLayers(lowerOf(correlation, logs), shares, own.length, random);
        putColumns(layer, DAYS, own, raised.layers);
        own.forEach((t, k) => (weights[t] *= raised.weights[k]));
      }
      const parts = new Float64Array(DAYS);
      margins.map(levelOf).forEach((level, place) =>
        rowIn(layer, place, DAYS).forEach((z, t) => {
          if (pool.valueAt(place, picks[t], z) > level) parts[t] += shares[place];
        }),
      );
      const found = weights.filter((_, t) => parts[t] >= share - 1e-9);
      return [Math.min(1, sum(found) / DAYS), found.length];
    },
  );
  const [estimate, [lower, upper]] = [mean(chances), centralInterval(chances)];
  return sum(hits) < FEWEST_HITS
    ? { estimate: 0, lower: 0, upper }
    : { estimate, lower, upper: Math.max(upper, estimate) };
}

/** The same in the record, on the steps when at least half of these gauges have a value. */
export function countHits(
  { values, count }: Readings,
  sites: readonly number[],
  levels: readonly number[],
  share: number,
): { hits: number; steps: number } {
  let [hits, steps] = [0, 0];
  for (let t = 0; t < count; t++) {
    const seen = sites.filter((site) => !Number.isNaN(values[site * count + t])).length;
    if (2 * seen < sites.length) continue;
    steps++;
    hits += Number(
      sites.filter((site, k) => values[site * count + t] > levels[k]).length >= share * seen - 1e-9,
    );
  }
  return { hits, steps };
}
