/** One neural fit to a whole grid, or to a window cut from one. */
import { censor } from '../data/censor';
import type { Dataset } from '../data/dataset';
import {
  type Censored,
  cropExceedances,
  type Exceedances,
  observedShare,
} from '../data/exceedances';
import { type Box, cropFields, type Fields, wholeGrid } from '../data/fields';
import { type CellSize, cellSizeIn } from '../data/grid';
import { pack } from '../data/packed';
import { Refusal } from '../data/refusal';
import { averageSums } from '../estimator/channels';
import type { Estimator } from '../estimator/estimator';
import { describeSummaries } from '../estimator/features';
import type { Limits } from '../estimator/limits';
import { totalSums } from '../estimator/window-sums';
import { censorFor, PROCESSES } from '../processes';
import { countRegion } from '../regions/counts';
import { coverageStatus, geometryStatus } from '../regions/windows';
import { reporterFor } from '../results/reporter';
import { type IntervalMethod, STATUS_TEXT } from '../results/results';
import { requireServable, type Settings } from '../results/settings';
import { interpret, type WindowFit } from './interpret';
import type { Networks } from './loading';

/** Fields with one cell size. */
export interface Region {
  fields: Fields;
  cell: CellSize;
  /** What is wrong with describing the cells by one size. */
  notes: string[];
}

export interface Fit extends WindowFit {
  intervals: IntervalMethod;
  /** Fields per block of the bootstrap or the sandwich. */
  blockLength?: number;
  /** Of a pairwise fit, in cells: log range, κ and the anisotropy terms. */
  standardErrors?: Record<string, number>;
  notes: string[];
  /** How long it took, where that was timed. */
  seconds?: number;
}

export function regionOf({ fields, grid }: Dataset, box?: Box): Region {
  const extent = box ?? wholeGrid(fields);
  const status = geometryStatus(grid, extent);
  return {
    fields: box ? cropFields(fields, box) : fields,
    cell: cellSizeIn(grid, extent),
    notes: status === 'ok' ? [] : [`Distances are unreliable, because ${STATUS_TEXT[status]}.`],
  };
}

/** The largest windows served, spread evenly over the grid, without those that lack data. */
export function blocksOf(data: Exceedances, serves: Limits): Box[] {
  const [width, height] = [data.width, data.height].map((length) =>
    Math.min(length, serves.window[1]),
  );
  const starts = (length: number, side: number): number[] => {
    const count = Math.ceil(length / side);
    return Array.from({ length: count }, (_, i) =>
      Math.round((i * (length - side)) / Math.max(1, count - 1)),
    );
  };
  const all = starts(data.height, height).flatMap((y) =>
    starts(data.width, width).map((x) => ({ x, y, width, height })),
  );
  const statuses = all.map((box) =>
    coverageStatus(box, observedShare(cropExceedances(data, box)), serves),
  );
  const blocks = all.filter((_, i) => statuses[i] === 'ok');
  if (blocks.length > 0) return blocks;
  const tied = data.sites.filter(({ problem }) => problem === 'tied-values').length;
  const reason =
    4 * tied >= data.sites.length
      ? `${tied} of the ${data.sites.length} cells have too many equal values to be censored at τ = ${data.tau}`
      : STATUS_TEXT[statuses[0]];
  throw new Refusal(`Nothing can be fitted, because ${reason}.`);
}

/** Picking out events hides their order in time, so counts are taken on the whole record. */
export function censorRecord(fields: Fields, { model, tau, margins }: Settings): Censored {
  return margins === 'ranks'
    ? censor(fields, tau, margins)
    : censorFor(model, fields, tau, margins);
}

/** Under a regional model each block is a region of its own, with its own events, as in training. */
export async function summariseBlocks(
  fields: Fields,
  record: Censored,
  blocks: Box[],
  { id: { model, margins }, psi }: Estimator,
): Promise<Float64Array> {
  const sums: Float64Array[] = [];
  for (const block of blocks) {
    const data = PROCESSES[model].regional
      ? censorFor(model, cropFields(fields, block), record.tau, margins)
      : cropExceedances(record, block);
    sums.push(await totalSums(pack(data), psi));
  }
  return averageSums(sums);
}

export async function fitRegion(
  region: Region,
  settings: Settings,
  networks: Networks,
): Promise<Fit> {
  const { fields, cell } = region;
  const { model, tau, lag } = settings;
  const { prior, serves } = networks.estimator;
  requireServable(settings, fields, serves);
  const censored = censorRecord(fields, settings);
  const blocks = blocksOf(censored, serves);
  const [window] = blocks;
  const statistics = {
    counts: countRegion(pack(censored), lag)(blocks),
    fields: fields.count,
    tau,
    window,
    cell,
  };
  const sums = await summariseBlocks(fields, censored, blocks, networks.estimator);
  const fit = (
    await interpret(
      networks,
      reporterFor(model, prior, tau, lag),
      describeSummaries([{ sums, tau }]),
    )
  )(0, statistics);

  const notes = [...region.notes];
  if (window.width < fields.width || window.height < fields.height) {
    notes.push(
      `The grid is larger than the estimator’s windows, so this is one fit to the mean summary of ${blocks.length} of them, each ${window.width} × ${window.height} cells, with intervals as wide as for one.`,
    );
  }
  if (!serves.gaps && fields.count !== serves.fields[0]) {
    notes.push(
      `This estimator was trained on ${serves.fields[0]} fields, and the data have ${fields.count}.`,
    );
  }
  if (!prior.anisotropy && Math.abs(Math.log(cell.east / cell.north)) > 0.05) {
    notes.push(
      'This estimator takes cells to be square, and these are not, so λ is a mean over directions.',
    );
  }
  return { ...fit, intervals: 'posterior', notes };
}
