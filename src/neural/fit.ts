/** One censored neural Bayes estimate (Richards et al. 2024) for a whole grid, or a window cut from one. */
import { countPooled } from '../counts/grid-counts';
import { countWindows } from '../counts/window-counts';
import { censorEvents, censorGradually } from '../data/censor';
import { type Censored, cropExceedances } from '../data/exceedances';
import { type Box, cropFields, type Fields } from '../data/fields';
import { pack, type Packed } from '../data/packed';
import { Refusal } from '../data/refusal';
import { averageSums } from '../estimator/channels';
import type { Estimator } from '../estimator/estimator';
import { type Describer, describeSummaries } from '../estimator/features';
import type { Limits } from '../estimator/limits';
import { totalSums } from '../estimator/window-sums';
import { type Pause, unwatched } from '../jobs/checkpoint';
import { gradually } from '../jobs/steps';
import { censorFor, PROCESSES } from '../processes';
import { blocksOf, type Region } from '../regions/grid';
import { requireUsableGrid } from '../regions/requirements';
import type { WindowStatistics } from '../regions/statistics';
import type { Fit } from '../results/fit';
import { reporterFor } from '../results/reporter';
import { lagsIn, type Settings } from '../results/settings';
import { estimatePooled, fitOf } from './cnn';
import { interpret } from './interpret';
import { type GridNetworks, hasPosterior } from './loading';

/** Picking out events hides their order in time, so counts are taken on the whole record. */
export async function censorRecord(
  fields: Fields,
  { model, tau, margins }: Settings,
  pause: Pause,
): Promise<Censored> {
  return margins !== 'ranks' && PROCESSES[model].regional
    ? censorEvents(fields, tau, margins)
    : censorGradually(fields, tau, margins, pause);
}

/** Under a regional model each block is a region of its own, with its own events, as in training. */
export async function summariseBlocks(
  fields: Fields,
  record: Censored,
  blocks: Box[],
  { id: { model, margins }, psi }: Estimator,
  pause: Pause,
): Promise<Float64Array> {
  const sums: Float64Array[] = [];
  for (const block of blocks) {
    await pause();
    const data = PROCESSES[model].regional
      ? censorFor(model, cropFields(fields, block), record.tau, margins)
      : cropExceedances(record, block);
    sums.push(await totalSums(pack(data), psi, pause));
  }
  return averageSums(sums);
}

/** What any estimator with the same ψ needs to know of one window, or of several that are pooled. */
export interface Sample {
  describe: Describer;
  statistics: WindowStatistics;
}

/** The windows of a region that an estimator can serve, and what is counted in them. */
async function survey(
  { fields, cell }: Region,
  settings: Settings,
  serves: Limits,
  pause: Pause,
): Promise<{ censored: Censored; packed: Packed; blocks: Box[]; statistics: WindowStatistics }> {
  const { model, tau, level } = settings;
  const censored = await censorRecord(fields, settings, pause);
  const [blocks, packed] = [blocksOf(censored, serves), pack(censored)];
  const counts = await gradually(
    countWindows(packed, lagsIn(settings, cell), blocks, level),
    pause,
  );
  // A regional model describes the events, and not the record that is counted.
  const chiCounts = PROCESSES[model].regional
    ? undefined
    : await gradually(countPooled(packed, blocks, counts), pause);
  return {
    censored,
    packed,
    blocks,
    statistics: { counts, chiCounts, fields: fields.count, tau, window: blocks[0], cell },
  };
}

export async function sampleRegion(
  region: Region,
  settings: Settings,
  estimator: Estimator,
  pause: Pause,
): Promise<Sample & { blocks: Box[] }> {
  const { censored, blocks, statistics } = await survey(region, settings, estimator.serves, pause);
  const sums = await summariseBlocks(region.fields, censored, blocks, estimator, pause);
  return {
    blocks,
    describe: describeSummaries([{ sums, tau: settings.tau, traits: statistics.counts }]),
    statistics,
  };
}

/** With the windows that it rests on. */
async function estimateRegion(
  region: Region,
  settings: Settings,
  networks: GridNetworks,
  pause: Pause,
): Promise<[Omit<Fit, 'notes'>, Box[]]> {
  const reporter = reporterFor(settings.model, networks.estimator.prior, settings);
  if (hasPosterior(networks)) {
    const { blocks, describe, statistics } = await sampleRegion(
      region,
      settings,
      networks.estimator,
      pause,
    );
    return [
      { ...interpret(networks, reporter, describe, statistics), intervals: 'posterior' },
      blocks,
    ];
  }
  const { packed, blocks, statistics } = await survey(
    region,
    settings,
    networks.estimator.serves,
    pause,
  );
  const dependence = await estimatePooled(networks.estimator, packed, blocks, pause);
  return [
    { ...fitOf(networks.estimator, reporter, dependence, statistics), intervals: 'none' },
    blocks,
  ];
}

export async function fitRegion(
  region: Region,
  settings: Settings,
  networks: GridNetworks,
  pause: Pause = unwatched,
): Promise<Fit> {
  const { fields, cell } = region;
  const { model, level } = settings;
  const { prior, serves } = networks.estimator;
  requireUsableGrid(fields, settings, serves);
  if (level !== undefined && PROCESSES[model].regional && settings.margins !== 'ranks')
    throw new Refusal(
      'Events on known margins have the same χ at every level, so give none (--level).',
    );
  const [fit, blocks] = await estimateRegion(region, settings, networks, pause);

  const [notes, [window]] = [[...region.notes], blocks];
  if (window.width < fields.width || window.height < fields.height) {
    notes.push(
      `The grid is larger than the estimator’s windows, so this is one fit to the mean summary of ${blocks.length} of them, each ${window.width} × ${window.height} cells. Intervals may be as wide as for one.`,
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
  return { ...fit, notes };
}
