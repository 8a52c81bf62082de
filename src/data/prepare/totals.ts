/** Running totals, as ERA5-Land and WRF give for rain. They never fall, except where every site starts again together. */
import { quantile } from '../../math/summary';
import { instantOf } from '../calendar';
import { type AnyDataset, isDate, summariseValues } from '../dataset';
import { cellCount, type Fields, type AnyFields, piecesOf, takeSites } from '../fields';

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

function movesIn(fields: AnyFields): Moves {
  const { min, max } = summariseValues(piecesOf(fields));
  const slack = ROUNDING * Math.max(0, max || 0);
  const [rises, falls, held] = [0, 1, 2].map(() => new Int32Array(fields.count));
  for (const { values, count, ...size } of piecesOf(fields)) {
    for (let t = 1, cells = cellCount(size); t < count; t++) {
      for (let i = t * cells; i < (t + 1) * cells; i++) {
        const change = values[i] - values[i - cells];
        rises[t] += +(change > slack);
        falls[t] += +(change < -slack);
        held[t] += +(values[i - cells] > slack && !Number.isNaN(change));
      }
    }
  }
  return { rises, falls, held, slack, least: Math.min(0, min || 0) };
}

/** Whether they look so, and if so whether they ever start again. Amounts fall about as often as they rise. */
export function runningTotalsIn(fields: AnyFields): { resets: number } | undefined {
  const stride = Math.ceil(cellCount(fields) / 61);
  const sites = Array.from({ length: Math.ceil(cellCount(fields) / stride) }, (_, i) => i * stride);
  const { rises, falls, slack, least } = movesIn(takeSites(fields, sites));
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

/** What all the sites together say of each step, and how far rounding may lower a total. */
export interface Totals {
  fresh: boolean[];
  /** Whether the step before is there. */
  follows: boolean[];
  slack: number;
}

export function totalsIn({ fields, times }: AnyDataset): Totals {
  const moves = movesIn(fields);
  const steps = Float64Array.from(times, (time, t) => (isDate(time) ? instantOf(time) : t)).map(
    (now, t, all) => now - all[t - 1],
  );
  const longest = 1.9 * quantile(steps.slice(1), 0.5);
  return {
    fresh: freshStarts(times, moves),
    follows: Array.from(steps, (step) => step <= longest),
    slack: moves.slack,
  };
}

/** In place. An amount is missing where the total before it is, as at the first step or after a gap in time. */
export function takeDifferences(fields: Fields, { fresh, follows, slack }: Totals): void {
  const [{ values }, cells] = [fields, cellCount(fields)];
  for (let t = fields.count - 1; t >= 0; t--) {
    if (fresh[t]) continue;
    for (let i = t * cells; i < (t + 1) * cells; i++) {
      const amount = follows[t] ? values[i] - values[i - cells] : NaN;
      values[i] = amount < -slack ? NaN : Math.max(0, amount);
    }
  }
}
