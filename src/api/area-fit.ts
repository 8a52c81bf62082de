/** One fit of dependence for all the sites of an area, and whether one is enough. */
import { plausibleDraws } from '../checks/model-check';
import type { Dataset, StationDataset } from '../data/dataset';
import { type Box, cropFields, wrapIndex } from '../data/fields';
import { boxAround, cellSizeIn } from '../data/grid';
import { compactGroups, scaled } from '../data/points';
import { Refusal } from '../data/refusal';
import { eachSeries } from '../data/series';
import { planarPoints } from '../data/stations';
import { DEFAULT_ESTIMATOR, type EstimatorId } from '../estimator/catalogue';
import { MAX_WINDOW, STATION_LIMITS } from '../estimator/limits';
import { type Pause, pauseIn } from '../jobs/checkpoint';
import { clamp } from '../math/summary';
import { DEFAULT_METHOD } from '../methods';
import { chooseModel } from '../neural/choice';
import { fitRegion, sampleRegion } from '../neural/fit';
import { fitStations, sampleStations } from '../neural/stations';
import type { Dependence } from '../processes/dependence';
import { boxesOver, type Region } from '../regions/grid';
import { requireUsableGrid } from '../regions/requirements';
import { allStations, atDistance, type LaggedSites, usableStations } from '../regions/stations';
import { geometryStatus } from '../regions/windows';
import type { Fit } from '../results/fit';
import type { Settings } from '../results/settings';
import { STATUS_TEXT } from '../results/status';
import type { AreaModel } from '../risk/areas/model';
import { nearestStations } from '../risk/margins/pooling';
import type { Context } from './analyser';
import { candidatesFor } from './auto';

export interface AreaFit extends Pick<AreaModel, 'pointsOf'> {
  /** With the model that was chosen. */
  settings: Settings;
  weights: string;
  fit: Fit;
  draws: Dependence[];
  /** Fits to parts of the area, with χ at one distance. */
  parts: Fit[];
}

const candidateIds = (settings: Settings): EstimatorId[] =>
  candidatesFor(DEFAULT_METHOD, settings).map((model) => ({
    ...DEFAULT_ESTIMATOR,
    model,
    nugget: settings.nugget,
  }));

/** A part that cannot be fitted says nothing. */
async function fitsTo<Part>(
  parts: Part[],
  fit: (part: Part) => Promise<Fit>,
  pause: Pause,
): Promise<Fit[]> {
  const fits: Fit[] = [];
  for (const part of parts) {
    try {
      fits.push(await fit(part));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // Cancelling is a refusal too.
      await pause();
    }
  }
  return fits;
}

/** A smaller area is fitted with the cells around it. */
const LEAST_SIDE = 8;

/** Every `stride`-th cell, so that one window spans the area and the fit sees the distances that matter. */
function latticeOver(
  { grid, fields }: Dataset,
  sites: readonly number[],
): { region: Region; box: Box; stride: number } {
  const box = boxAround(grid, sites);
  const stride = Math.ceil(Math.max(box.width, box.height) / MAX_WINDOW);
  const along = (start: number, length: number, all: number, wraps: boolean): number[] => {
    const count = Math.min(
      Math.max(LEAST_SIDE, Math.ceil(length / stride)),
      Math.ceil(all / stride),
    );
    const first = start + ((length - 1 - (count - 1) * stride) >> 1);
    const from = wraps ? first : clamp(first, 0, all - 1 - (count - 1) * stride);
    return Array.from({ length: count }, (_, i) => wrapIndex(from + i * stride, all));
  };
  const [columns, rows] = [
    along(box.x, box.width, fields.width, grid.wraps),
    along(box.y, box.height, fields.height, false),
  ];
  const cells = rows.flatMap((row) => columns.map((column) => row * fields.width + column));
  const values = new Float32Array(cells.length * fields.count);
  for (const [site, series] of eachSeries(fields, cells))
    for (let t = 0, at = cells.indexOf(site); t < series.length; t++, at += cells.length)
      values[at] = series[t];
  const [{ east, north }, status] = [cellSizeIn(grid, box), geometryStatus(grid, box)];
  const notes =
    status === 'ok'
      ? []
      : [
          `The area is too large for one fit: distances are unreliable, because ${STATUS_TEXT[status]}.`,
        ];
  const region = {
    fields: { width: columns.length, height: rows.length, count: fields.count, values },
    cell: { east: stride * east, north: stride * north },
    notes,
  };
  return { region, box, stride };
}

export async function fitGridArea(
  dataset: Dataset,
  sites: readonly number[],
  wanted: Settings,
  seed: number,
  context: Context,
): Promise<AreaFit> {
  const [{ weights, estimator, checkpoint }, { region, box, stride }] = [
    context,
    latticeOver(dataset, sites),
  ];
  const [pause, { width, height }] = [pauseIn(checkpoint, 'Fitting the area'), region.fields];
  const settings = {
    ...wanted,
    level: undefined,
    distance: undefined,
    lag: Math.max(1, Math.floor(Math.min(width, height) / 4)),
  };
  if (settings.auto) {
    const candidates = await Promise.all(
      candidateIds(settings).map(async (id) => (await weights.grid(id)).estimator),
    );
    requireUsableGrid(region.fields, settings, candidates[0].serves);
    const sample = await sampleRegion(
      region,
      { ...settings, ...candidates[0].id },
      candidates[0],
      pause,
    );
    settings.model = (await chooseModel([sample], candidates, pause)).model;
  }
  const networks = await weights.grid(settings, estimator);
  const fit = await fitRegion(region, settings, networks, pause);
  const side = Math.ceil(Math.max(width, height) / 2);
  const fitPart = (part: Box): Promise<Fit> =>
    fitRegion({ ...region, fields: cropFields(region.fields, part) }, settings, networks, pause);
  const across = dataset.fields.width;
  return {
    ...{ settings, fit, weights: networks.weights },
    draws: plausibleDraws({ settings, networks, seed, region }, fit),
    parts: await fitsTo(
      side > LEAST_SIDE / 2 ? boxesOver(region.fields, side) : [],
      fitPart,
      pause,
    ),
    pointsOf: (some) => ({
      x: Float64Array.from(some, (site) => wrapIndex((site % across) - box.x, across) / stride),
      y: Float64Array.from(some, (site) => Math.floor(site / across) / stride),
    }),
  };
}

export async function fitStationArea(
  dataset: StationDataset,
  sites: readonly number[],
  wanted: Settings,
  seed: number,
  { weights, estimator, checkpoint }: Context,
): Promise<AreaFit> {
  const [{ stations }, pause, [fewest]] = [
    dataset,
    pauseIn(checkpoint, 'Fitting the area'),
    STATION_LIMITS.window,
  ];
  const usable = await usableStations(dataset, wanted.tau, pause);
  // A few stations are fitted with those nearest to them.
  const taken = new Set(sites.filter((site) => usable.statuses[site] === 'ok'));
  const least = Math.min(usable.sites.length, wanted.neighbours ?? fewest);
  for (let each = 1; taken.size < least; each++)
    for (const site of sites)
      for (const near of nearestStations(stations, usable.sites, site, each)) taken.add(near);
  const regionOf = (some: number[]): LaggedSites =>
    atDistance(allStations(dataset, { ...usable, notes: [], sites: some }), wanted.distance ?? NaN);
  const all = [...taken].sort((a, b) => a - b);
  const [region, settings] = [regionOf(all), { ...wanted, level: undefined }];
  if (settings.auto) {
    const candidates = await Promise.all(
      candidateIds(settings).map(async (id) => (await weights.stations(id)).estimator),
    );
    settings.model = (
      await chooseModel([await sampleStations(region, settings, pause)], candidates, pause)
    ).model;
  }
  const networks = await weights.stations(settings, estimator);
  const fit = await fitStations(region, settings, networks, pause);
  const halves =
    all.length >= 2 * fewest && sites.length >= 2 * fewest
      ? compactGroups(planarPoints(stations, all), 2)
      : [];
  return {
    ...{ settings, fit, weights: networks.weights },
    draws: plausibleDraws({ settings, networks, seed, region }, fit),
    parts: await fitsTo(
      halves,
      (half) => fitStations(regionOf(half.map((i) => all[i])), settings, networks, pause),
      pause,
    ),
    pointsOf: (some) => scaled(planarPoints(stations, some), 1 / region.spacing),
  };
}
