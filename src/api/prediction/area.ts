/** How often a share of an area passes a level at once, as the members say and as the record does. */
import type { Area } from '../../data/areas/area';
import { Refusal } from '../../data/refusal';
import { evenlyTaken } from '../../math/summary';
import type { Asking } from '../../prediction/answers';
import { chanceOfHit, countHits } from '../../prediction/area';
import { quantileIn, sortedRecords, takePlaces } from '../../prediction/gauges';
import { sitesInArea } from '../../regions/areas';
import type { AreaHit } from '../../results/prediction';
import { roughly } from '../../results/statements';
import type { Network } from './network';
import type { Question } from './question';
import type { Where } from './where';

const MOST_IN_AN_AREA = 64;

export async function areaHit(
  { record, stations, timeline }: Network,
  where: Where,
  asking: Asking,
  area: Area | 'all',
  share: number,
  level: Required<Question>['level'],
  sign: number,
): Promise<AreaHit> {
  const inside =
    area === 'all'
      ? { sites: where.sites, weights: where.sites.map(() => 1) }
      : sitesInArea(where.layout, area);
  const indices = new Map(where.sites.map((site, place) => [site, place]));
  const taken = evenlyTaken(
    [...inside.sites.keys()].filter((k) => indices.has(inside.sites[k])),
    MOST_IN_AN_AREA,
  );
  if (taken.length === 0)
    throw new Refusal('No place in the area has all the covariates (--area).');
  const total = taken.reduce((sum, k) => sum + inside.weights[k], 0);
  const places = takePlaces(
    where.places,
    taken.map((k) => indices.get(inside.sites[k]) ?? 0),
  );
  const chance = await chanceOfHit(
    { ...asking, places },
    Float64Array.from(taken, (k) => inside.weights[k] / total),
    share,
    level.of,
  );

  let gauges: number[] = [];
  try {
    gauges = area === 'all' ? [...stations.ids.keys()] : sitesInArea({ stations }, area).sites;
  } catch (error) {
    // An area without a station has nothing to count.
    if (!(error instanceof Refusal)) throw error;
  }
  const levels = gauges.map((site) =>
    level.of({ quantile: (p) => quantileIn(sortedRecords(record)[site], p) }),
  );
  const counted =
    gauges.length > 0
      ? { stations: gauges.length, ...countHits(record, gauges, levels, share) }
      : undefined;
  const once = (p: number): string => (p > 0 ? roughly(1 / p) : 'over 2,500');
  const yearly =
    timeline.unit === 'years'
      ? `, or ${roughly(chance.estimate * timeline.perYear)} steps a year`
      : '';
  const often =
    chance.estimate > 0
      ? `on about one step in ${once(chance.estimate)} (95% interval ${once(chance.upper)} to ${once(chance.lower)})${yearly}`
      : 'too seldom to be simulated';
  const name = (area !== 'all' && area.name) || 'the area';
  const inRecord = counted
    ? ` At its ${counted.stations} stations, the record has ${counted.hits} in ${counted.steps} steps.`
    : '';
  return {
    share,
    chance,
    counted,
    statement: `At least ${Math.round(100 * share)}% of ${name} ${sign > 0 ? 'exceeds' : 'falls below'} ${level.text} at once ${often}.${inRecord}`,
  };
}
