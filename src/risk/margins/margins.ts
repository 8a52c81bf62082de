/** The tails of all the sites of a data set. */
import betaincinv from '@stdlib/math-base-special-betaincinv';
import { type AnyDataset, siteCount } from '../../data/dataset';
import { takeSites } from '../../data/fields';
import { eachSeries } from '../../data/series';
import { type Checkpoint, pauseIn } from '../../jobs/checkpoint';
import { gradually } from '../../jobs/steps';
import { evenlyTaken, mean } from '../../math/summary';
import type { LevelStatus, TailSettings } from '../../results/levels';
import { extremalIndex, runFor, stepsAbove } from './clusters';
import { type Extremes, peaksOver, thresholdOf, yearlyMaxima } from './extremes';
import { poolOf } from './pooling';
import { fitTails, type SiteTail } from './regional';
import { exposureOf, type Timeline } from './timeline';

export interface Margins {
  settings: TailSettings;
  timeline: Timeline;
  /** These three are by site. The last two are set where the status is ok. */
  statuses: LevelStatus[];
  extremes: (Extremes | undefined)[];
  tails: (SiteTail | undefined)[];
}

const [FEWEST_VALUES, FEWEST_DISTINCT] = [8, 3];

function statusOf(
  { recorded: values, origin, years }: Extremes,
  series: Float32Array,
): LevelStatus {
  if (years === 0 && Number.isNaN(origin) && series.every(Number.isNaN)) return 'no-data';
  if (values.length < FEWEST_VALUES) return 'few-extremes';
  return new Set(values).size < FEWEST_DISTINCT ? 'tied-values' : 'ok';
}

const SAMPLED_SITES = 64;

/** How all the sites cluster, from some that have data. */
export function usualClustering(
  { fields }: AnyDataset,
  timeline: Timeline,
  tau: number,
): { run: number; index: number } {
  const sample: Parameters<typeof runFor>[0][number][] = [];
  const candidates = evenlyTaken(
    [...Array(fields.width * fields.height).keys()],
    8 * SAMPLED_SITES,
  );
  // The golden ratio scatters them, since the loop may end early.
  const placeOf = (k: number): number => (k * 0.618034) % 1;
  for (const k of [...candidates.keys()].sort((a, b) => placeOf(a) - placeOf(b))) {
    if (sample.length === SAMPLED_SITES) break;
    const series = takeSites(fields, [candidates[k]]).values;
    const steps = stepsAbove(series, thresholdOf(series, tau));
    if (steps.length >= FEWEST_VALUES)
      sample.push({
        steps,
        index: extremalIndex(steps, series, exposureOf(series, timeline), timeline),
      });
  }
  return { run: runFor(sample, timeline), index: mean(sample.map(({ index }) => index)) || 1 };
}

export const extremesOf = (
  series: Float32Array,
  timeline: Timeline,
  { distribution, tau, run }: TailSettings,
): Extremes =>
  distribution === 'gev'
    ? yearlyMaxima(series, timeline, tau)
    : peaksOver(series, timeline, tau, run);

export async function fitMargins(
  dataset: AnyDataset,
  timeline: Timeline,
  settings: TailSettings,
  checkpoint: Checkpoint,
): Promise<Margins> {
  const total = siteCount(dataset);
  const [statuses, extremes] = [
    Array<LevelStatus>(total).fill('no-data'),
    Array<Extremes | undefined>(total).fill(undefined),
  ];
  let done = 0;
  for (const [site, series] of eachSeries(dataset.fields)) {
    if (done++ % 16 === 0) await checkpoint({ phase: 'Finding each site’s extremes', done, total });
    const own = extremesOf(series, timeline, settings);
    statuses[site] = statusOf(own, series);
    if (statuses[site] === 'ok') extremes[site] = own;
  }
  const usable = [...statuses.keys()].filter((site) => extremes[site]);
  const fitting = fitTails(extremes, timeline, poolOf(dataset, usable, settings.pool));
  return {
    settings,
    timeline,
    statuses,
    extremes,
    tails: await gradually(fitting, pauseIn(checkpoint, 'Fitting tails')),
  };
}

/** Half the width of a 95% interval in standard errors, which come from few blocks and are too small for that. */
export function marginFor({ blocks }: Timeline): number {
  const freedom = Math.max(1, blocks - 2);
  const studentT = Math.sqrt(freedom * (1 / betaincinv(0.05, freedom / 2, 0.5) - 1));
  return studentT * Math.sqrt(blocks / freedom);
}
