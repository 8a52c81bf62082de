/** The stations that go into a fit, laid out on a plane. */
import { censorGradually } from '../data/censor';
import type { StationDataset } from '../data/dataset';
import type { Fields } from '../data/fields';
import { takeSites } from '../data/fields';
import { type Points, scaled, type Scattered, spacingOf, spreadSites } from '../data/points';
import { Refusal } from '../data/refusal';
import { planarPoints } from '../data/stations';
import { STATION_LIMITS } from '../estimator/limits';
import type { Pause } from '../jobs/checkpoint';
import { forStations, type Status, STATUS_TEXT } from '../results/status';
import { requireRecord } from './requirements';

/** Stations, or cells taken as scattered sites. Points are in spacings. */
export interface SiteRegion extends Scattered {
  /** In the data's unit of distance. */
  spacing: number;
  /** The data's own index of each site. */
  sites: number[];
  notes: string[];
}

/** With the distance at which χ is reported, in spacings. */
export type LaggedSites = SiteRegion & { lag: number };

export interface Usable {
  sites: number[];
  /** For every station. */
  statuses: Status[];
  notes: string[];
}

const [FEWEST, MOST] = STATION_LIMITS.window;

/** Past this radius a plane stretches distances by over 2%. */
const FLAT_KM = 2200;

/** Two stations at one place would have to agree exactly under these models, so only the longer record is used. */
export async function usableStations(
  { stations: { x, y }, fields }: StationDataset,
  tau: number,
  pause: Pause,
): Promise<Usable> {
  requireRecord(fields);
  const { sites: records } = await censorGradually(fields, tau, 'ranks', pause);
  const statuses = records.map(({ problem }, i): Status =>
    Number.isNaN(x[i] + y[i]) ? 'no-position' : (problem ?? 'ok'),
  );
  const taken = new Set<string>();
  for (const i of [...records.keys()].sort(
    (a, b) => records[b].observations - records[a].observations,
  )) {
    if (statuses[i] !== 'ok') continue;
    if (taken.has(`${x[i]} ${y[i]}`)) statuses[i] = 'same-position';
    taken.add(`${x[i]} ${y[i]}`);
  }
  const sites = [...statuses.keys()].filter((i) => statuses[i] === 'ok');
  const notes = [...new Set(statuses)].flatMap((status) => {
    const count = statuses.filter((other) => other === status).length;
    return status === 'ok'
      ? []
      : `${count} of the ${statuses.length} stations ${count === 1 ? 'is' : 'are each'} left out, because ${forStations(STATUS_TEXT[status])}.`;
  });
  if (statuses.every((status) => status === 'no-position'))
    throw new Refusal(
      'The stations have no positions, so open a table of their ids and positions with them (--sites).',
    );
  if (sites.length < FEWEST)
    throw new Refusal(
      [
        `A fit needs ${FEWEST} stations, and there ${sites.length === 1 ? 'is' : 'are'} ${sites.length}.`,
        ...notes,
      ].join(' '),
    );
  return { sites, statuses, notes };
}

/** `points` are in the data's unit, and go with `sites`. */
export function regionAt(
  fields: Fields,
  sites: number[],
  points: Points,
  spacing: number = spacingOf(points),
): SiteRegion {
  return {
    fields: takeSites(fields, sites),
    points: scaled(points, 1 / spacing),
    spacing,
    sites,
    notes: [],
  };
}

function regionOf({ stations, fields }: StationDataset, sites: number[]): SiteRegion {
  const points = planarPoints(stations, sites);
  const curved =
    stations.geographic && points.x.some((x, i) => Math.hypot(x, points.y[i]) > FLAT_KM);
  const notes = curved
    ? [
        'The stations span a continent, so distances and directions far from the middle are distorted.',
      ]
    : [];
  return { ...regionAt(fields, sites, points), notes };
}

export function allStations(dataset: StationDataset, usable: Usable): SiteRegion {
  const { length } = usable.sites;
  const chosen =
    length > MOST
      ? spreadSites(planarPoints(dataset.stations, usable.sites), MOST)
      : [...usable.sites.keys()];
  const region = regionOf(
    dataset,
    chosen.map((i) => usable.sites[i]),
  );
  const thinned =
    length > MOST
      ? [`The fit to the whole network uses ${MOST} of the ${length} stations, spread evenly.`]
      : [];
  return { ...region, notes: [...usable.notes, ...thinned, ...region.notes] };
}

/** The `count` usable stations nearest to `site`, which is among them if it is usable itself. */
export function stationsAround(
  dataset: StationDataset,
  usable: Usable,
  site: number,
  count: number,
): SiteRegion {
  const { stations } = dataset;
  if (usable.statuses[site] === 'no-position')
    throw new Refusal('This station’s position is not known.');
  const { x, y } = planarPoints(stations, usable.sites, site);
  const distances = x.map((east, i) => Math.hypot(east, y[i]));
  const nearest = [...distances.keys()].sort((a, b) => distances[a] - distances[b]).slice(0, count);
  return regionOf(
    dataset,
    nearest.map((i) => usable.sites[i]).sort((a, b) => a - b),
  );
}

/** `distance` is in the data's unit. */
export const atDistance = (region: SiteRegion, distance: number): LaggedSites => ({
  ...region,
  lag: distance / region.spacing,
});
