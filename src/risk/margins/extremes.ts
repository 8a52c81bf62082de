/** The values of one site to which a tail is fitted: the peaks of its clusters, or its yearly maxima. */
import { mean, select } from '../../math/summary';
import { extremalIndex, peaksAmong, stepsAbove } from './clusters';
import { type Exposure, exposureOf, type Timeline, yearlyRate } from './timeline';

export interface Extremes {
  /** Less `origin`: as they are fitted, and as they were recorded. */
  values: Float32Array;
  recorded: Float32Array;
  steps: Int32Array;
  /** The threshold, or the mean of the maxima. */
  origin: number;
  /** Of peaks: how many come in a year, and what each block of time adds to the log of that. */
  peaks?: { rate: number; shifts: Float32Array };
  years: number;
  /** The step to which values are rounded, or 0. */
  resolution: number;
  extremalIndex: number;
}

/** Where the τ-quantile is tied, as on dry days or after rounding, it lies halfway to the next value. */
export function thresholdOf(series: Float32Array, tau: number): number {
  const seen = new Float32Array(series.length);
  let count = 0;
  for (let t = 0; t < series.length; t++) if (!Number.isNaN(series[t])) seen[count++] = series[t];
  if (count === 0) return NaN;
  const value = select(seen.subarray(0, count), Math.max(0, Math.ceil(tau * count - 1e-9) - 1));
  let next = Infinity;
  let equal = 0;
  for (let i = 0; i < count; i++) {
    if (seen[i] === value) equal++;
    else if (seen[i] > value && seen[i] < next) next = seen[i];
  }
  return equal > 1 && next < Infinity ? (value + next) / 2 : value;
}

/** Equal values are spread over the step to which they were rounded, with a density that falls at the rate `decay`. Left tied, they would lower the shape. */
function unrounded(
  recorded: Float32Array,
  decay: number,
): Pick<Extremes, 'values' | 'recorded' | 'resolution'> {
  const sorted = recorded.toSorted();
  const gaps = sorted.slice(1).map((value, i) => value - sorted[i]);
  if (!gaps.includes(0) || !gaps.some(Boolean))
    return { values: recorded, recorded, resolution: 0 };
  const resolution = gaps.reduce(
    (least, gap) => (gap > 0 ? Math.min(least, gap) : least),
    Infinity,
  );
  const [values, fall] = [recorded.slice(), decay * resolution + 1e-6];
  // In an order that owes nothing to time.
  const order = [...recorded.keys()].sort(
    (a, b) => recorded[a] - recorded[b] || ((a * Math.SQRT2) % 1) - ((b * Math.SQRT2) % 1),
  );
  for (let first = 0, end = 0; first < order.length; first = end) {
    while (sorted[end] === sorted[first]) end++;
    for (let i = first; end - first > 1 && i < end; i++)
      values[order[i]] -=
        resolution *
        (0.5 + Math.log1p(((i - first + 0.5) / (end - first)) * Math.expm1(-fall)) / fall);
  }
  return { values, recorded, resolution };
}

/** Each block has more or fewer peaks than its months would lead one to expect. */
function rateShifts(
  peaks: readonly number[],
  rate: number,
  { observed, totals, weights }: Exposure,
  { monthOf, blockOf, blocks }: Timeline,
): Float32Array {
  const [shifts, usual] = [new Float32Array(blocks), new Float64Array(totals.length)];
  for (const t of peaks) {
    shifts[blockOf[t]] += weights[monthOf[t]] / rate;
    usual[monthOf[t]] += weights[monthOf[t]] / rate / totals[monthOf[t]];
  }
  observed.forEach(
    (count, k) => (shifts[Math.floor(k / usual.length)] -= count * usual[k % usual.length]),
  );
  return shifts;
}

export function peaksOver(
  series: Float32Array,
  timeline: Timeline,
  tau: number,
  run: number,
): Extremes {
  const [origin, exposure] = [thresholdOf(series, tau), exposureOf(series, timeline)];
  const above = stepsAbove(series, origin);
  const peaks = peaksAmong(above, series, timeline, run);
  const [rate, values] = [
    yearlyRate(peaks, exposure, timeline),
    Float32Array.from(peaks, (t) => series[t] - origin),
  ];
  return {
    ...{ steps: Int32Array.from(peaks), origin, years: exposure.years },
    peaks: { rate, shifts: rateShifts(peaks, rate, exposure, timeline) },
    ...unrounded(values, 1 / mean(values)),
    extremalIndex: extremalIndex(above, series, exposure, timeline),
  };
}

/** A year counts if it has this share of its steps. */
const WHOLE_YEAR = 0.8;

export function yearlyMaxima(series: Float32Array, timeline: Timeline, tau: number): Extremes {
  const { yearOf, perYear } = timeline;
  const steps: number[] = [];
  for (let t = 0; t < series.length;) {
    let [best, count] = [-1, 0];
    for (const year = yearOf[t]; yearOf[t] === year; t++) {
      if (Number.isNaN(series[t])) continue;
      count++;
      if (best < 0 || series[t] > series[best]) best = t;
    }
    if (count > 0 && count >= Math.floor(WHOLE_YEAR * perYear)) steps.push(best);
  }
  const origin = mean(steps.map((t) => series[t]));
  const values = Float32Array.from(steps, (t) => series[t] - origin);
  return {
    ...{ steps: Int32Array.from(steps), origin, years: steps.length },
    ...unrounded(values, 0),
    extremalIndex: perYear > 1 ? peaksOver(series, timeline, tau, 0).extremalIndex : NaN,
  };
}
