/** The neighbours with which a site shares its shape. */
import type { Layout } from '../../data/dataset';
import type { Grid } from '../../data/grid';
import { planarPoints, type Stations } from '../../data/stations';
import { BoxSums } from '../../math/box-sums';

/** Takes over a table with some channels for each site. The result writes their sums over a site's neighbours. */
export type Pool = (
  table: Float64Array,
  channels: number,
) => (site: number, out: Float64Array) => void;

function overWindows({ x, y, wraps }: Grid, side: number): Pool {
  const [width, height] = [x.length, y.length];
  return (table, channels) => {
    const [sums, part] = [new BoxSums(table, width, channels), new Float64Array(channels)];
    return (site, out) => {
      const [west, south] = [(site % width) - (side >> 1), Math.floor(site / width) - (side >> 1)];
      out.fill(0);
      for (const turn of wraps && side <= width ? [-width, 0, width] : [0]) {
        const [from, to] = [Math.max(0, west + turn), Math.min(width, west + turn + side)];
        sums.read(from, to, Math.max(0, south), Math.min(height, south + side), part);
        for (let c = 0; c < channels; c++) out[c] += part[c];
      }
    };
  };
}

/** The `count` of `among` that are nearest to a station, nearest first. */
export function nearestStations(
  stations: Stations,
  among: number[],
  site: number,
  count: number,
): number[] {
  const { x, y } = planarPoints(stations, among, site);
  const distances = x.map((east, i) => Math.hypot(east, y[i]));
  const reach = distances.toSorted()[Math.min(count, among.length) - 1];
  return [...distances.keys()]
    .filter((i) => distances[i] <= reach)
    .sort((a, b) => distances[a] - distances[b])
    .slice(0, count)
    .map((i) => among[i]);
}

/** A station without a position stands alone. */
function overStations(stations: Stations, usable: number[], count: number): Pool {
  const placed = usable.filter((site) => !Number.isNaN(stations.x[site] + stations.y[site]));
  const neighbours = new Map(
    placed.map((site) => [
      site,
      count > 1 ? nearestStations(stations, placed, site, count) : [site],
    ]),
  );
  return (table, channels) => (site, out) => {
    out.fill(0);
    for (const other of neighbours.get(site) ?? [site])
      for (let c = 0; c < channels; c++) out[c] += table[other * channels + c];
  };
}

/** `size` is the side of a window, or a number of stations. */
export const poolOf = (layout: Layout, usable: number[], size: number): Pool =>
  'grid' in layout ? overWindows(layout.grid, size) : overStations(layout.stations, usable, size);
