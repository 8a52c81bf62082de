/**
 * Exceedances that come in spells: runs declustering (Smith and Weissman 1994), and the intervals
 * estimator of the extremal index with the run length that it implies (Ferro and Segers 2003).
 */
import { mean } from '../../math/summary';
import type { Exposure, Timeline } from './timeline';

export function stepsAbove(series: ArrayLike<number>, threshold: number): number[] {
  const steps: number[] = [];
  for (let t = 0; t < series.length; t++) if (series[t] > threshold) steps.push(t);
  return steps;
}

/** The step of each cluster's largest value. A cluster ends after `run` steps without an exceedance. */
export function peaksAmong(
  steps: readonly number[],
  series: ArrayLike<number>,
  { clock }: Timeline,
  run: number,
): number[] {
  const peaks: number[] = [];
  steps.forEach((t, i) => {
    if (i === 0 || clock[t] - clock[steps[i - 1]] > run) peaks.push(t);
    else if (series[t] > series[peaks[peaks.length - 1]]) peaks[peaks.length - 1] = t;
  });
  return peaks;
}

/** Time runs at each month's own rate of exceedance, or a season would pass for one long cluster. */
export function extremalIndex(
  steps: readonly number[],
  series: ArrayLike<number>,
  { totals }: Exposure,
  { monthOf }: Timeline,
): number {
  const pace = new Float64Array(totals.length);
  for (const t of steps) pace[monthOf[t]] += 1 / totals[monthOf[t]];
  let [sum, squares] = [0, 0];
  for (let i = 1; i < steps.length; i++) {
    let wait = 0;
    let ownSquares = 0;
    for (let t = steps[i - 1] + 1; t < steps[i]; t++) {
      const step = Number.isNaN(series[t]) ? 0 : pace[monthOf[t]];
      wait += step;
      ownSquares += step * step;
    }
    sum += wait;
    squares += wait * wait - ownSquares;
  }
  if (steps.length < 2) return NaN;
  return squares > 1e-12 ? Math.min(1, (2 * sum * sum) / ((steps.length - 1) * squares)) : 1;
}

/** A longer run would mostly join unrelated events. */
const LONGEST_RUN_DAYS = 10;

export const longestRun = ({ stepDays = 1 }: Timeline): number =>
  stepDays > 100 ? 0 : Math.max(1, Math.round(LONGEST_RUN_DAYS / stepDays));

/** The run that leaves as many clusters as the extremal indices of some sites imply. */
export function runFor(
  sites: readonly { steps: number[]; index: number }[],
  timeline: Timeline,
): number {
  const { clock } = timeline;
  const gaps = sites.flatMap(({ steps }) =>
    steps.slice(1).map((t, i) => clock[t] - clock[steps[i]]),
  );
  const [index, longest] = [mean(sites.map((site) => site.index)), longestRun(timeline)];
  const joined = new Int32Array(longest + 1);
  for (const gap of gaps) if (gap <= longest) joined[gap]++;
  let [run, clusters] = [0, gaps.length];
  while (run < longest && clusters - joined[run + 1] / 2 > index * gaps.length)
    clusters -= joined[++run];
  return run;
}
