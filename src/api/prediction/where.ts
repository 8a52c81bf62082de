/** Where a prediction is for: a grid over the stations or a table of places, with their covariates and their remoteness. */
import { type Layout, sitesOf } from '../../data/dataset';
import type { Grid } from '../../data/grid';
import { rasterAt, readPlaces } from '../../data/places';
import { type Points, takePoints } from '../../data/points';
import { Refusal, requireWhole } from '../../data/refusal';
import type { ByteSource } from '../../data/source';
import type { Stations } from '../../data/stations';
import { RADIANS } from '../../math/angles';
import { mean, quantile } from '../../math/summary';
import type { Places } from '../../prediction/gauges';
import { logDistances } from '../../prediction/layer';
import { rowIn } from '../../prediction/rows';
import { covariatesIn, type Network } from './network';

export interface PlaceOrder {
  /** A table of places. Without it, a grid with `resolution` cells along its longer side. */
  places?: ByteSource;
  resolution?: number;
  /** One for each covariate, in order. */
  rasters?: ByteSource[];
}

const [USUAL_RESOLUTION, MOST_PLACES] = [48, 20_000];

/** Around the stations, as a share of their extent. */
const MARGIN = 0.05;

/** Nearly square cells, with `cells` along the longer side. */
function gridOver({ x: given, y, geographic, unit, projection }: Stations, cells: number): Grid {
  const crosses = geographic && Math.max(...given) - Math.min(...given) > 180;
  const x = given.map((east) => (crosses && east < 0 ? east + 360 : east));
  const squeezes = [geographic ? Math.cos(mean(y) * RADIANS) : 1, 1];
  const lengths = [x, y].map((axis, k) => (Math.max(...axis) - Math.min(...axis)) * squeezes[k]);
  const margin = 2 * MARGIN * Math.max(...lengths);
  const side = (Math.max(...lengths) + margin) / cells;
  const [across, up] = [x, y].map((axis, k) => {
    const [count, step] = [
      Math.max(2, Math.round((lengths[k] + margin) / side)),
      Number((side / squeezes[k]).toPrecision(2)),
    ];
    const first = Math.round((Math.max(...axis) + Math.min(...axis)) / 2 / step - (count - 1) / 2);
    return new Float64Array(count).map((_, i) => Number(((first + i) * step).toPrecision(12)));
  });
  return {
    x: across,
    y: geographic ? up.filter((north) => Math.abs(north) <= 90) : up,
    geographic,
    unit,
    wraps: false,
    projection,
  };
}

function pointsIn(layout: Layout): Points {
  const { size, positionOf } = sitesOf(layout);
  const [x, y] = [0, 1].map((axis) =>
    new Float64Array(size.width * size.height).map((_, site) => positionOf(site)[axis]),
  );
  return { x, y };
}

export interface Where {
  layout: Layout;
  /** Those that have a position and every covariate, and their indices in the layout. */
  places: Places;
  sites: number[];
  size: number;
}

export async function whereOf(
  { stations, names, placesAt }: Network,
  { places: table, rasters = [], resolution = USUAL_RESOLUTION }: PlaceOrder,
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

export function remotenessOf(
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
