/** Predictions where there is no gauge: on a grid over the stations or at given places, and over an area. */
import type { Area } from '../data/areas/area';
import type { Layout } from '../data/dataset';
import { rasterAt, readPlaces } from '../data/places';
import { takePoints } from '../data/points';
import { flagOf, Refusal, requireBetween, requireWhole } from '../data/refusal';
import type { ByteSource } from '../data/source';
import { evenlyTaken, quantile } from '../math/summary';
import {
  type Asking,
  type Bounded,
  boundsOf,
  ensemblesOn,
  fieldsOn,
  fromMargins,
} from '../prediction/answers';
import { chanceOfHit, countHits } from '../prediction/area';
import { type Places, sortedRecords, takePlaces } from '../prediction/gauges';
import { logDistances } from '../prediction/layer';
import type { Margin, Member } from '../prediction/member';
import { rowIn } from '../prediction/rows';
import { quantileIn } from '../prediction/site-margins';
import { sitesInArea } from '../regions/areas';
import {
  type AreaHit,
  DEFAULT_QUANTILE,
  type PredictedField,
  type Prediction,
  type Target,
  TARGET_NAMES,
} from '../results/prediction';
import { DEFAULT_SHARE } from '../results/risk';
import { periodName, roughly, withUnits } from '../results/statements';
import type { Context } from './analyser';
import type { Data } from './data';
import { covariatesIn, gridOver, type Network, pointsIn } from './gauges';
import { signOf } from './levels';
import { findingsOf, predictorFor, type PredictorOrder, usedText } from './predictors';

export interface PredictOrder extends PredictorOrder {
  target: Target;
  /** A table of places. Without it, a grid with `resolution` cells along its longer side. */
  places?: ByteSource;
  resolution?: number;
  /** One for each covariate, in order. */
  rasters?: ByteSource[];
  /** How many draws of a day's field. */
  realisations?: number;
  area?: Area | 'all';
  share?: number;
}

const [USUAL_RESOLUTION, MOST_PLACES] = [48, 20_000];

/** On the upper tail. A low extreme has had its sign turned, and gets it back at the end. */
interface Question {
  title: string;
  units: string;
  /** Whether the answer is in the data's units, and so has a sign. */
  signed: boolean;
  day?: number;
  of?: (margin: Margin) => number;
  /** What an area must pass, by its margin or by a gauge's record, and in words. */
  level?: { of: (margin: Pick<Margin, 'quantile'>) => number; text: string };
  notes: string[];
}

function dayIn(times: string[], wanted: string): number {
  const dated = times.findIndex(
    (time) => time === wanted || time.startsWith(`${wanted}T`) || time === `step ${wanted}`,
  );
  const day = dated >= 0 ? dated : /^\d+$/.test(wanted) ? Number(wanted) - 1 : -1;
  if (day >= 0 && day < times.length) return day;
  throw new Refusal(
    `The record has no step ${wanted}: it runs from ${times[0]} to ${times.at(-1)} (--day).`,
  );
}

function questionOf(data: Data, { times, timeline }: Network, target: Target): Question {
  const given = TARGET_NAMES.filter((name) => target[name] !== undefined);
  if (given.length > 1)
    throw new Refusal(
      `One thing is predicted at a time, so leave out ${flagOf(given[0])} or ${flagOf(given[1])}.`,
    );
  const [{ units }, sign, { period, value, day }] = [data.dataset.variable, signOf(data), target];
  if (day !== undefined) {
    const step = dayIn(times, day);
    return { title: `Value on ${times[step]}`, units, signed: true, day: step, notes: [] };
  }
  if (value !== undefined) {
    requireBetween('The value', value, -1e30, 1e30, 'value');
    const text = withUnits(String(value), units);
    return {
      ...{
        title: `Chance of ${sign > 0 ? 'over' : 'under'} ${text} in one step`,
        units: '',
        signed: false,
        notes: [],
      },
      of: ({ survival }) => survival(sign * value),
      level: { of: () => sign * value, text },
    };
  }
  const { quantile: asked = DEFAULT_QUANTILE } = target;
  if (period === undefined) requireBetween('The quantile', asked, 0.01, 0.999999, 'quantile');
  else requireBetween('The return period', period, 1.1, 1e4, 'period');
  const level = period === undefined ? asked : (1 - 1 / period) ** (1 / timeline.perYear);
  const title =
    period === undefined
      ? `${sign > 0 ? asked : Number((1 - asked).toPrecision(6))} quantile`
      : `${periodName(period, timeline.unit)} level`;
  const of = (margin: Pick<Margin, 'quantile'>): number => margin.quantile(level);
  const notes = [
    period !== undefined &&
      timeline.perYear > 1 &&
      'A return level here takes the steps to be independent, which makes it too extreme where they come in spells.',
    (1 - level) * times.length < 1 &&
      'This is rarer than the record reaches, so it rests on the model’s tail.',
  ].filter((note) => note !== false);
  return { title, units, signed: true, of, level: { of, text: `its own ${title}` }, notes };
}

interface Where {
  layout: Layout;
  /** Those that have a position and every covariate, and their indices in the layout. */
  places: Places;
  sites: number[];
  size: number;
}

async function whereOf(
  { stations, names, placesAt }: Network,
  { places: table, rasters = [], resolution = USUAL_RESOLUTION }: PredictOrder,
): Promise<Where> {
  requireWhole('The resolution', resolution, 4, 140, 'resolution');
  const layout: Layout = table
    ? { stations: await readPlaces(table, stations) }
    : { grid: gridOver(stations, resolution) };
  const points = pointsIn(layout);
  if (points.x.length > MOST_PLACES)
    throw new Refusal(
      `At most ${MOST_PLACES} places can be predicted at once, not ${points.x.length} (--places).`,
    );
  if (rasters.length !== names.length && (rasters.length > 0 || !table))
    throw new Refusal(
      names.length > 0
        ? `A map needs one raster for each covariate, in the order ${names.join(', ')} (--raster).`
        : 'A raster gives a covariate, so name that covariate’s column too (--covariates).',
    );
  const columns =
    'stations' in layout && rasters.length === 0
      ? covariatesIn(layout.stations.covariates, names, 'The table of places', '--places')
      : [];
  for (const raster of rasters) columns.push(await rasterAt(raster, points, stations.geographic));
  const sites = [...points.x.keys()].filter((site) =>
    [points.x, points.y, ...columns].every((all) => Number.isFinite(all[site])),
  );
  if (sites.length === 0)
    throw new Refusal('No place has a position and all the covariates (--places).');
  const own = columns.map((all) => Float64Array.from(sites, (site) => all[site]));
  return { layout, sites, size: points.x.length, places: placesAt(takePoints(points, sites), own) };
}

/** A place is far at this many times the usual distance from a station to its nearest neighbour. */
const FAR = 2.5;

function remotenessOf(
  { record }: Network,
  places: Places,
): { distances: Float32Array; far: number } {
  const size = record.x.length;
  const nearest = (logs: Float64Array, place: number, skips: boolean): number =>
    record.span *
    Math.exp(
      rowIn(logs, place, size).reduce(
        (least, log, site) => (skips && site === place ? least : Math.min(least, log)),
        Infinity,
      ),
    );
  const [among, across] = [logDistances(record), logDistances(places, record)];
  return {
    distances: Float32Array.from(places.x, (_, place) => nearest(across, place, false)),
    far:
      FAR *
      quantile(
        record.x.map((_, site) => nearest(among, site, true)),
        0.5,
      ),
  };
}

const MOST_IN_AN_AREA = 64;

async function areaHit(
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

/** Of the members so far, for a map that is still settling; and of them all, for a day's field. */
const [EARLY_MEMBERS, DAY_MEMBERS] = [16, 200];

/** `onEarly` gets the map after each round of the chains. */
export async function predictAt(
  data: Data,
  order: PredictOrder,
  context: Context,
  onEarly?: (field: PredictedField) => void,
): Promise<Prediction> {
  const { method, seed, target, realisations = 0, area, share = DEFAULT_SHARE } = order;
  const { network, options, fit } = await predictorFor(data, order, context);
  const [question, sign] = [questionOf(data, network, target), signOf(data)];
  requireWhole('The number of realisations', realisations, 0, 100, 'realisations');
  requireBetween('The share', share, 0.01, 1, 'share');
  const { title, units, signed, day, of, level } = question;
  if (realisations > 0 && day === undefined)
    throw new Refusal('Realisations are of one day’s field, so name the day (--day).');
  if (area && !level)
    throw new Refusal(
      'An area’s risk is of a quantile, a return level or a value, so leave out --day or --area.',
    );
  const where = await whereOf(network, order);
  const { distances, far } = remotenessOf(network, where.places);

  function spread(values: Float32Array | undefined, factor: number): Float32Array {
    const all = new Float32Array(where.size).fill(NaN);
    values?.forEach((value, k) => (all[where.sites[k]] = factor * value + 0));
    return all;
  }
  function fieldOf(bounded?: Bounded, draws: Float32Array[] = []): PredictedField {
    const factor = signed ? sign : 1;
    const [lower, upper] =
      factor > 0 ? [bounded?.lower, bounded?.upper] : [bounded?.upper, bounded?.lower];
    return {
      ...{ layout: where.layout, title, units, far, distances: spread(distances, 1) },
      ...{
        value: spread(bounded?.value, factor),
        lower: spread(lower, factor),
        upper: spread(upper, factor),
      },
      draws: draws.map((values) => spread(values, factor)),
    };
  }
  const askingOf = (members: Member[]): Asking => ({
    members,
    gauges: network.record,
    places: where.places,
    seed,
    checkpoint: context.checkpoint,
  });
  const answer = async (members: Member[]): Promise<Bounded> =>
    of
      ? fromMargins(askingOf(members), of)
      : boundsOf(await ensemblesOn(askingOf(evenlyTaken(members, DAY_MEMBERS)), [day ?? 0]));

  const fitted = await fit(
    onEarly &&
      (async (members): Promise<void> =>
        onEarly(fieldOf(await answer(evenlyTaken(members, EARLY_MEMBERS))))),
  );
  const { output = {}, ...findings } = await findingsOf(network, fitted, seed, context);
  const asking = askingOf(fitted.members);
  const field = fitted.settled
    ? fieldOf(await answer(fitted.members), await fieldsOn(asking, day ?? 0, realisations))
    : fieldOf();
  const [remote, lacking] = [
    distances.filter((distance) => distance > far).length,
    where.size - where.sites.length,
  ];
  const notes = [
    ...question.notes,
    ...(order.places && remote > 0
      ? [
          `${remote} of the places are over ${roughly(far)} ${network.stations.unit} from any station, where the model has little to go on.`,
        ]
      : []),
    ...(lacking > 0
      ? [`${lacking} of the ${where.size} places lack a position or a covariate, and get no value.`]
      : []),
  ];
  return {
    ...field,
    ...{
      request: { method, options, seed, target },
      converged: fitted.settled,
      used: usedText(network, fitted),
      output,
    },
    fit: { ...findings, notes: [...findings.notes, ...notes] },
    area:
      area && level && fitted.settled
        ? await areaHit(network, where, asking, area, share, level, sign)
        : undefined,
  };
}
