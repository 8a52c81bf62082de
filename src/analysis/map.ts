/** A map: the estimator applied to the window around every pixel. */
import type { Censored } from '../data/censor';
import type { Dataset } from '../data/dataset';
import { cropExceedances } from '../data/exceedances';
import { cellCount } from '../data/fields';
import { cellSizeIn } from '../data/grid';
import { Refusal, requireWhole } from '../data/refusal';
import { CLASSES } from '../estimator/classes';
import { summarise } from '../estimator/summary';
import { censorFor, PROCESSES } from '../processes';
import { type Evidence, interpret } from './interpret';
import { reporterFor } from './quantities';
import { FLAGS, type MapResult, type Status, STATUSES, storeRow } from './results';
import { requireServable, type Settings } from './settings';
import { tallyRegion } from './tallies';
import { type Checkpoint, unwatched } from './task';
import type { Networks } from './toolkit';
import { coverageStatus, geometryStatus, tilesOf, within } from './windows';

export interface MapOptions {
  checkpoint?: Checkpoint;
  /** The data censored under these settings, if that has been done already. */
  censored?: Censored;
}

export async function mapDataset(
  { fields, grid }: Dataset,
  settings: Settings,
  toolkit: Networks,
  { checkpoint = unwatched, censored: ready }: MapOptions = {},
): Promise<MapResult> {
  const { model, tau, lag, window: side } = settings;
  const { prior, psi, serves } = toolkit.estimator;
  if (PROCESSES[model].regional) {
    throw new Refusal(
      `The ${model} model describes one whole region, so it can be fitted but not mapped.`,
    );
  }
  requireServable(settings, fields, serves);
  requireWhole('The window', side, ...serves.window);
  requireWhole('The lag', lag, 1, side - 1);

  await checkpoint({ phase: 'Ranking and censoring', done: 0, total: 1 });
  const censored = ready ?? censorFor(model, fields, tau, settings.margins);
  const reporter = reporterFor(model, prior, tau, lag);
  const size = cellCount(fields);
  const map: MapResult = {
    intervals: 'posterior',
    columns: {},
    status: new Uint8Array(size),
    flags: new Uint8Array(size),
    suspects: new Uint8Array(size),
  };
  const settle = (pixel: number, status: Status): boolean => {
    map.status[pixel] = STATUSES.indexOf(status);
    return status === 'ok';
  };

  let done = 0;
  for (const { region, pixels } of tilesOf(grid, side, fields.count)) {
    await checkpoint({ phase: 'Estimating', done, total: size });
    done += pixels.length;
    const talliesOf = tallyRegion(censored, region, lag);
    const served = pixels.flatMap(({ index, window }) => {
      if (!settle(index, censored.sites[index].problem ?? geometryStatus(grid, window))) return [];
      const tallies = talliesOf([within(region, window)]);
      const share = tallies.observations / (cellCount(window) * fields.count);
      return settle(index, coverageStatus(window, share, serves))
        ? [{ index, window, tallies }]
        : [];
    });
    if (served.length === 0) continue;

    const sumsOf = await summarise(cropExceedances(censored, region), psi);
    const evidence = served.map(({ window, tallies }): Evidence => {
      const sums = sumsOf(within(region, window));
      return { sums, tau, window, tallies, cell: cellSizeIn(grid, window), fields: fields.count };
    });
    (await interpret(toolkit, reporter, evidence)).forEach(({ row, flags, suspect }, i) => {
      const { index } = served[i];
      if (!settle(index, Number.isFinite(row.lambda) ? 'ok' : 'failed')) return;
      storeRow(map.columns, size, index, row);
      map.flags[index] = flags.reduce((bits, flag) => bits | (1 << FLAGS.indexOf(flag)), 0);
      if (suspect) map.suspects[index] = CLASSES.indexOf(suspect);
    });
  }
  return map;
}
