/** How often a share of an area passes a level at once, as the members say and as the record does. */
import type { Area } from '../../data/areas/area';
import { Refusal } from '../../data/refusal';
import { evenlyTaken } from '../../math/summary';
import type { Asking } from '../../prediction/answers';
import { chanceOfHit, countHits } from '../../prediction/area';
import { quantileIn, sortedRecords, takePlaces } from '../../prediction/gauges';
import { sitesInArea } from '../../regions/areas';
import type { AreaHit } from '../../results/prediction';
import type { IntervalEstimate } from '../../results/row';
import { roughly } from '../../results/statements';
import type { Timeline } from '../../risk/margins/timeline';
import type { Network } from './network';
import type { Question } from './question';
import type { Where } from './where';

const MOST_IN_AN_AREA = 64;

function frequencyOf(
  { estimate, lower, upper }: IntervalEstimate,
  { unit, perYear }: Timeline,
): string {
  if (estimate === 0) return 'too seldom to be simulated';
  const often = estimate * perYear >= 1;
  const figure = (chance: number): string =>
    roughly(often ? chance * perYear : 1 / (chance * perYear));
  if (often)
    return `on about ${figure(estimate)} steps a year (95% interval ${figure(lower)} to ${figure(upper)})`;
  const rarest = lower > 0 ? `to ${figure(lower)}` : 'or more';
  return `about once in ${figure(estimate)} ${unit} (95% interval ${figure(upper)} ${rarest})`;
}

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
  const name = (area !== 'all' && area.name) || 'the area';
  const inRecord = counted
    ? ` At its ${counted.stations} stations, the record has ${counted.hits} in ${counted.steps.toLocaleString('en')} steps.`
    : '';
  return {
    share,
    chance,
    counted,
    statement: `At least ${Math.round(100 * share)}% of ${name} ${sign > 0 ? 'exceeds' : 'falls below'} ${level.text} at once ${frequencyOf(chance, timeline)}.${inRecord}`,
  };
}
