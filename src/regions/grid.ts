/** The cells of a grid that go into a fit. */
import { censorGradually } from '../data/censor';
import { type Dataset, wholeFields } from '../data/dataset';
import { coverageIn, cropExceedances, type Exceedances } from '../data/exceedances';
import {
  type Box,
  cellCount,
  cropFields,
  type Fields,
  type GridSize,
  wholeGrid,
} from '../data/fields';
import { type CellSize, cellSizeIn } from '../data/grid';
import { Refusal } from '../data/refusal';
import { type Limits, STATION_LIMITS } from '../estimator/limits';
import type { Pause } from '../jobs/checkpoint';
import { STATUS_TEXT } from '../results/status';
import { regionAt, type SiteRegion } from './stations';
import { coverageStatus, geometryStatus } from './windows';

/** Fields with one cell size. */
export interface Region {
  fields: Fields;
  cell: CellSize;
  /** What is wrong with describing the cells by one size. */
  notes: string[];
}

export function regionOf({ fields, grid }: Dataset, box?: Box): Region {
  const extent = box ?? wholeGrid(fields);
  const status = geometryStatus(grid, extent);
  return {
    fields: box ? cropFields(fields, box) : wholeFields(fields),
    cell: cellSizeIn(grid, extent),
    notes: status === 'ok' ? [] : [`Distances are unreliable, because ${STATUS_TEXT[status]}.`],
  };
}

/** The fewest windows of `side` that cover a grid, spread evenly. */
export function boxesOver(size: GridSize, side: number): Box[] {
  const [width, height] = [Math.min(size.width, side), Math.min(size.height, side)];
  const starts = (length: number, each: number): number[] => {
    const count = Math.ceil(length / each);
    return Array.from({ length: count }, (_, i) =>
      Math.round((i * (length - each)) / Math.max(1, count - 1)),
    );
  };
  return starts(size.height, height).flatMap((y) =>
    starts(size.width, width).map((x) => ({ x, y, width, height })),
  );
}

/** The largest windows served, without those that lack data. */
export function blocksOf(data: Exceedances, serves: Limits): Box[] {
  const all = boxesOver(data, serves.window[1]);
  const coverages = all.map((box) => coverageIn(cropExceedances(data, box)));
  const statuses = all.map((box, i) => coverageStatus(box, coverages[i], data.count, serves));
  // Their summaries are averaged, so a sliver of coast would only dilute the amount of data.
  const fullest = coverages.reduce((most, { values }) => Math.max(most, values), 0);
  const blocks = all.filter((_, i) => statuses[i] === 'ok' && 2 * coverages[i].values >= fullest);
  if (blocks.length > 0) return blocks;
  const tied = data.sites.filter(({ problem }) => problem === 'tied-values').length;
  const reason =
    4 * tied >= data.sites.length
      ? `${tied} of the ${data.sites.length} cells have too many equal values to be censored at τ = ${data.tau}`
      : STATUS_TEXT[statuses[0]];
  throw new Refusal(`Nothing can be fitted, because ${reason}.`);
}

/** The pairs among more would not fit in memory. */
const MOST_SITES = 1600;

/** A region's usable cells as scattered sites. `cells` has the grid's index of each of its cells. */
export async function cellsAsSites(
  { fields, cell, notes }: Region,
  cells: ArrayLike<number>,
  tau: number,
  pause: Pause,
): Promise<SiteRegion> {
  const { sites: records } = await censorGradually(fields, tau, 'ranks', pause);
  const usable = [...records.keys()].filter((i) => !records[i].problem);
  const [fewest] = STATION_LIMITS.window;
  if (usable.length < fewest || usable.length > MOST_SITES)
    throw new Refusal(
      `This method takes ${fewest} to ${MOST_SITES} usable cells, and there are ${usable.length} of ${cellCount(fields)}.`,
    );
  const points = {
    x: Float64Array.from(usable, (i) => (i % fields.width) * cell.east),
    y: Float64Array.from(usable, (i) => Math.floor(i / fields.width) * cell.north),
  };
  const region = regionAt(fields, usable, points, Math.sqrt(cell.east * cell.north));
  return { ...region, sites: usable.map((i) => cells[i]), notes };
}
