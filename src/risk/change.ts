/**
 * Where two periods differ by more than their noise. Each site's difference is tested from the two intervals
 * (Zou and Donner 2008), and false discoveries over the map are controlled as by Benjamini and Hochberg (1995).
 */
import { normalCdf, Z_975 } from '../math/normal';
import { clamp } from '../math/summary';
import type { Analysis } from '../results/analysis';
import type { LevelMap } from '../results/levels';
import type { Settings } from '../results/settings';

export const DEFAULT_FDR = 0.05;

/** Each is tested on a scale where its error is nearly normal. */
const SCALES = {
  chi: (chi: number): number => Math.log(1 / (1 / clamp(chi, 1e-4, 0.9999) - 1)),
  reach: (reach: number): number => Math.log(reach),
  level: Number,
};
export type Tested = keyof typeof SCALES;
export const TESTED = Object.keys(SCALES) as Tested[];
export const isTested = (name: string): name is Tested => Object.hasOwn(SCALES, name);

type Columns = Partial<Record<string, Float32Array>>;

export interface Change {
  /** By site: the second less the first, and the least rate of false discoveries at which that is one. */
  difference: Float32Array;
  q: Float32Array;
  /** 1 where it rose by more than noise, −1 where it fell, 0 elsewhere, and NaN where there is no test. */
  changed: Float32Array;
  tested: number;
  rose: number;
  fell: number;
}

export interface Compared {
  first: [number, number];
  second: [number, number];
  fdr: number;
  settings: Settings;
  weights: string;
  /** The first period's. Absent where no tails can be fitted. */
  levels?: LevelMap;
  changes: (Change & { name: Tested; before: Float32Array; after: Float32Array })[];
  statements: string[];
  warnings: string[];
}

/** The first period's results, and the second's. */
export interface Periods {
  analyses: Analysis[];
  /** Empty where no tails can be fitted. */
  levelMaps: LevelMap[];
}

/** NaN is no test. */
export function adjustedForDiscoveries(p: Float64Array): Float32Array {
  const order = [...p.keys()].filter((i) => !Number.isNaN(p[i])).sort((a, b) => p[b] - p[a]);
  const q = new Float32Array(p.length).fill(NaN);
  let least = 1;
  order.forEach(
    (i, above) => (q[i] = least = Math.min(least, (p[i] * order.length) / (order.length - above))),
  );
  return q;
}

/** The periods must not overlap. Undefined if either lacks intervals. */
export function changeIn(
  name: Tested,
  first: Columns,
  second: Columns,
  rate: number = DEFAULT_FDR,
): Change | undefined {
  const [before, after] = [first, second].map((columns) =>
    [name, `${name}_lower`, `${name}_upper`].flatMap((key) => columns[key] ?? []),
  );
  if (before.length + after.length < 6) return undefined;
  const [scale, difference] = [
    SCALES[name],
    after[0].map((value, site) => value - before[0][site]),
  ];
  const p = Float64Array.from(difference, (change, site) => {
    const [low, high] = change > 0 ? [before, after] : [after, before];
    // Only the sides that face each other matter.
    const margin = Math.hypot(
      scale(low[2][site]) - scale(low[0][site]),
      scale(high[0][site]) - scale(high[1][site]),
    );
    return 2 * normalCdf((-Z_975 * (scale(high[0][site]) - scale(low[0][site]))) / margin);
  });
  const q = adjustedForDiscoveries(p);
  const changed = q.map((least, site) =>
    Number.isNaN(least) ? NaN : least <= rate ? Math.sign(difference[site]) : 0,
  );
  const count = (...signs: number[]): number =>
    changed.filter((sign) => signs.includes(sign)).length;
  return { difference, q, changed, tested: count(-1, 0, 1), rose: count(1), fell: count(-1) };
}

type Mapped = { columns: Columns } | undefined;

/** In all that both periods have. */
export const changesBetween = (
  dependence: readonly Mapped[],
  levels: readonly Mapped[],
  rate: number,
): Compared['changes'] =>
  TESTED.flatMap((name) => {
    const [one, two] = [0, 1].map(
      (k) => (name === 'level' ? levels : dependence)[k]?.columns ?? {},
    );
    const [change, before, after] = [changeIn(name, one, two, rate), one[name], two[name]];
    return change && before && after ? { name, before, after, ...change } : [];
  });

export const overlap = (a: readonly number[], b: readonly number[]): boolean =>
  a[0] <= b[1] && b[0] <= a[1];

/** `subject` starts the sentence, which is worded for a grid. */
export function changeSentence(
  subject: string,
  { tested, rose, fell }: Change,
  rate: number = DEFAULT_FDR,
): string {
  const [all, up, down] = [tested, rose, fell].map((count) => count.toLocaleString('en'));
  const found =
    rose + fell === 0
      ? `changed by more than noise at none of ${all} cells`
      : `rose by more than noise at ${up} of ${all} cells, and fell at ${down}`;
  return `${subject} ${found} (false discovery rate ${Number((100 * rate).toPrecision(3))}%).`;
}
