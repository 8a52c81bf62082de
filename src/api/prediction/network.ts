/** From a data set's stations to the gauges that a method for prediction fits, and from coordinates to its places. */
import { takeSites } from '../../data/fields';
import { nearestPairs, type Points, scaled, spreadSites, takePoints } from '../../data/points';
import { Refusal, someOf } from '../../data/refusal';
import { type Covariates, planarPoints, type Stations } from '../../data/stations';
import type { Pause } from '../../jobs/checkpoint';
import { mean, standardDeviation } from '../../math/summary';
import { GAUGE_LIMITS } from '../../methods/predict-options';
import { floorOf, type Gauges, type Places } from '../../prediction/gauges';
import { transposed } from '../../prediction/rows';
import { usableStations } from '../../regions/stations';
import { periodOf, type Settings } from '../../results/settings';
import { type Timeline, timelineOf } from '../../risk/margins/timeline';
import type { Data } from '../data';

export interface Network {
  record: Gauges;
  /** The gauges, in the data's own coordinates. */
  stations: Stations;
  times: string[];
  timeline: Timeline;
  /** Of the covariates. */
  names: string[];
  /** Covariates are in the order of `names`, and in their own units. */
  placesAt: (points: Points, covariates: Float64Array[]) => Places;
  notes: string[];
}

/** `whose` is the subject of a sentence. */
export function covariatesIn(
  all: Covariates | undefined,
  names: string[],
  whose: string,
  flag: string,
): Float64Array[] {
  const known = Object.keys(all ?? {});
  return names.map((name) => {
    const found =
      all?.[known.find((heading) => heading.toLowerCase() === name.toLowerCase()) ?? ''];
    if (found) return found;
    throw new Refusal(
      `${whose} has no column of numbers called ${name}${known.length > 0 ? `, only ${someOf(known, 8)}` : ''}; numbers with an unclear decimal mark do not count (${flag}, --decimal).`,
    );
  });
}

/** A record of fewer values than this is too short for a tail of its own. */
const FEWEST_VALUES = 20;

export async function networkOf(
  data: Data,
  steps: Settings['steps'],
  wanted: string,
  pause: Pause,
): Promise<Network> {
  const dataset = periodOf(data.dataset, { steps });
  if (!('stations' in dataset))
    throw new Refusal('Prediction is between stations, and the data are a grid.');
  const [{ stations: all, times, fields }, [fewest, most]] = [dataset, GAUGE_LIMITS];
  const names = wanted
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
  const columns = covariatesIn(all.covariates, names, 'The table of sites', '--covariates');
  const { sites: usable, notes } = await usableStations(dataset, 0, pause);
  const seen = new Int32Array(fields.width);
  fields.values.forEach((value, at) => (seen[at % fields.width] += Number(!Number.isNaN(value))));
  const fit = usable.filter(
    (site) =>
      seen[site] >= FEWEST_VALUES && columns.every((column) => Number.isFinite(column[site])),
  );
  const lost = usable.filter((site) => !fit.includes(site)).map((site) => all.ids[site]);
  if (lost.length > 0)
    notes.push(
      `Left out for having under ${FEWEST_VALUES} values${names.length > 0 ? ' or lacking a covariate' : ''}: ${someOf(lost)}.`,
    );
  if (fit.length < fewest)
    throw new Refusal(
      [`Prediction needs ${fewest} stations, and there are ${fit.length}.`, ...notes].join(' '),
    );
  if (fit.length > most)
    notes.push(`Of the ${fit.length} stations, ${most} are used, spread evenly.`);

  const around = planarPoints(all, fit);
  const sites = spreadSites(around, most).map((k) => fit[k]);
  const offCentre = around.x.map((x, k) => Math.hypot(x, around.y[k]));
  const middle = fit[offCentre.indexOf(Math.min(...offCentre))];
  function planar({ x, y }: Points): Points {
    const joined = {
      ...all,
      x: Float64Array.from([all.x[middle], ...x]),
      y: Float64Array.from([all.y[middle], ...y]),
    };
    return planarPoints(
      joined,
      Array.from(x, (_, k) => k + 1),
      0,
    );
  }
  const stations = {
    ...all,
    ...takePoints(all, sites),
    ids: sites.map((site) => all.ids[site]),
    degrees: undefined,
    covariates: undefined,
  };
  const pairs = nearestPairs(planar(stations), Infinity);
  const [span, own] = [
    pairs[pairs.length >> 1].distance,
    columns.map((column) => Float64Array.from(sites, (site) => column[site])),
  ];
  const flat = names.find((_, k) => !(standardDeviation(own[k]) > 0));
  if (flat)
    throw new Refusal(`${flat} is the same at every station, so leave it out (--covariates).`);
  const [centres, spreads] = [own.map(mean), own.map(standardDeviation)];
  const placesAt: Network['placesAt'] = (points, covariates) => ({
    ...scaled(planar(points), 1 / span),
    covariates: covariates.map((column, k) =>
      column.map((value) => (value - centres[k]) / spreads[k]),
    ),
  });
  const [values, timeline] = [
    transposed(Float64Array.from(takeSites(fields, sites).values), sites.length),
    timelineOf(times),
  ];
  const record = {
    ...placesAt(stations, own),
    ...floorOf(values),
    values,
    span,
    count: fields.count,
    clock: timeline.clock,
  };
  return { record, stations, times, timeline, names, placesAt, notes };
}
