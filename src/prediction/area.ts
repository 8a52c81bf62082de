/** How often a share of an area passes a level at once, by simulating days at places in it. */
import { centralInterval, evenlyTaken, mean } from '../math/summary';
import type { IntervalEstimate } from '../results/row';
import { type Asking, overMembers } from './answers';
import { simulateDays } from './fields';
import type { Readings } from './gauges';
import { logDistances } from './layer';
import type { Margin } from './member';

const [MEMBERS, DAYS] = [60, 2500];
/** With fewer hits among the simulated days, a chance is not given. */
const FEWEST_HITS = 10;

/** The chance on one day, or 0 if it is too small to simulate. `weights` are by place and sum to 1. The interval includes the noise of the simulation. */
export async function chanceOfHit(
  asking: Asking,
  weights: Float64Array,
  share: number,
  levelOf: (margin: Margin) => number,
): Promise<IntervalEstimate> {
  const logs = logDistances(asking.places);
  const [chances] = await overMembers(
    { ...asking, members: evenlyTaken(asking.members, MEMBERS) },
    ({ margins, days }, random) => {
      const [values, levels, hit] = [
        simulateDays(days(DAYS), logs, random),
        margins.map(levelOf),
        new Float64Array(DAYS),
      ];
      for (let at = 0, place = 0; at < values.length; place++)
        for (let t = 0; t < DAYS; t++, at++)
          if (values[at] > levels[place]) hit[t] += weights[place];
      return [hit.filter((part) => part >= share - 1e-9).length / DAYS];
    },
  );
  const [estimate, [lower, upper]] = [mean(chances), centralInterval(chances)];
  return estimate * chances.length * DAYS < FEWEST_HITS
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
