/** The gap between fitted and counted χ, in words. kernels/assembly/portable/gap.ts measures it. */
import { GAP_LIMIT } from './flags';
import type { Row } from './row';

export const hasGap = ({ gap = NaN }: Row): boolean => !Number.isNaN(gap);

export const onceIn = (level: number): string =>
  `once in ${Number((1 / (1 - level)).toPrecision(2)).toLocaleString('en')}`;

/** Rounded up, so that "within" is true. */
export const withinText = (gap: number): string =>
  `within ${(Math.max(1, Math.ceil(100 * Math.abs(gap) - 1e-4)) / 100).toFixed(2)}`;

/** As in "within 0.02", or "0.09 too high at once in 100". */
export function gapHeadline({ gap = NaN, gap_level: level = NaN }: Row): string {
  return Math.abs(gap) < GAP_LIMIT
    ? withinText(gap)
    : `${Math.abs(gap).toFixed(2)} too ${gap > 0 ? 'high' : 'low'} at ${onceIn(level)}`;
}

export function gapSentence(row: Row, unit: string): string {
  const {
    gap = NaN,
    gap_noise: noise = NaN,
    gap_distance: distance = NaN,
    gap_rarest: rarest = NaN,
  } = row;
  if (Math.abs(gap) < GAP_LIMIT)
    return `Fitted χ is ${gapHeadline(row)} of the counts, beyond their noise, at levels up to ${onceIn(rarest)}.`;
  const apart = `${Number(distance.toPrecision(2)).toLocaleString('en')} ${unit}`.trim();
  return `Fitted χ is ${gapHeadline(row)}, for places ${apart} apart, beyond the ±${noise.toFixed(2)} of noise in the counts.`;
}
