/** Running totals, as ERA5-Land and WRF give for rain. They never fall, except where every site starts again together. */
import { quantile } from '../../math/summary';
import { instantOf } from '../calendar';
import { type AnyDataset, isDate } from '../dataset';
import { cellCount, type Fields } from '../fields';

/** Packing and rounding move a total by up to this share of the largest. */
const ROUNDING = 1e-4;

interface Moves {
  /** By step, the sites that rose, that fell, and that had something to lose. */
  rises: Int32Array;
  falls: Int32Array;
  held: Int32Array;
  slack: number;
  least: number;
}

/** Of every `stride`th site. */
function movesIn({ values, count, ...size }: Fields, stride: number): Moves {
  const cells = cellCount(size);
  let [least, most] = [0, 0];
  for (let t = 0; t < count; t++) {
    for (let i = t * cells; i < (t + 1) * cells; i += stride) {
      if (values[i] < least) least = values[i];
      if (values[i] > most) most = values[i];
    }
  }
  const slack = ROUNDING * most;
  const [rises, falls, held] = [0, 1, 2].map(() => new Int32Array(count));
  for (let t = 1; t < count; t++) {
    for (let i = t * cells; i < (t + 1) * cells; i += stride) {
      const change = values[i] - values[i - cells];
      rises[t] += +(change > slack);
      falls[t] += +(change < -slack);
      held[t] += +(values[i - cells] > slack && !Number.isNaN(change));
    }
  }
  return { rises, falls, held, slack, least };
}

/** Whether they look so, and if so whether they ever start again. Amounts fall about as often as they rise. */
export function runningTotalsIn(fields: Fields): { resets: number } | undefined {
  const { rises, falls, slack, least } = movesIn(fields, Math.ceil(cellCount(fields) / 61));
  const resets = falls.filter((sites) => sites > 0).length;
  const rising = rises.filter((sites, t) => sites > 0 && falls[t] === 0).length;
  return least >= -slack && rising >= 10 && rising > 2.5 * resets ? { resets } : undefined;
}

/** A fresh start hides where the step's amount exceeds the last total, so the clock decides if the starts keep to it. */
function freshStarts(times: string[], { falls, held }: Moves): boolean[] {
  const seen = times.map((_, t) => falls[t] > 0.1 * held[t]);
  const votes = new Map<string, number>();
  const clocks = times.map((time) => / (\d\d:\d\d)/.exec(time)?.[1] ?? '');
  clocks.forEach(
    (clock, t) => held[t] > 0 && votes.set(clock, (votes.get(clock) ?? 0) + (seen[t] ? 1 : -1)),
  );
  return clocks.map((clock, t) => seen[t] || (clock !== '' && (votes.get(clock) ?? 0) > 0));
}

/** In place. An amount is missing where the total before it is, as at the first step or after a gap in time. */
export function takeDifferences({ fields, times }: AnyDataset): void {
  const [{ values }, cells, moves] = [fields, cellCount(fields), movesIn(fields, 1)];
  const fresh = freshStarts(times, moves);
  const steps = Float64Array.from(times, (time, t) => (isDate(time) ? instantOf(time) : t)).map(
    (now, t, all) => now - all[t - 1],
  );
  const longest = 1.9 * quantile(steps.slice(1), 0.5);
  for (let t = fields.count - 1; t >= 0; t--) {
    if (fresh[t]) continue;
    const follows = t > 0 && steps[t] <= longest;
    for (let i = t * cells; i < (t + 1) * cells; i++) {
      const amount = follows ? values[i] - values[i - cells] : NaN;
      values[i] = amount < -moves.slack ? NaN : Math.max(0, amount);
    }
  }
}
