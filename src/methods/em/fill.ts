/** One field with its gaps filled in, as percentiles of each cell's own distribution. */
import { cellCount, fieldAt, type Fields } from '../../data/fields';
import type { Pause } from '../../jobs/checkpoint';
import type { Random } from '../../math/random';
import { mean, standardDeviation } from '../../math/summary';
import { completerFor } from '../../processes/completion';
import type { Dependence } from '../../processes/dependence';
import type { SitesPart } from '../../results/parts';
import type { GridWindow } from '../method';

const FILLINGS = 100;

/** Of the fields with gaps, the one that is highest where it is observed. */
export function mostTelling(fields: Fields): number {
  const scores = Array.from({ length: fields.count }, (_, t) => {
    const seen = fieldAt(fields, t).filter(Number.isFinite);
    return seen.length > 0 && seen.length < cellCount(fields) ? mean(seen) : -1;
  });
  return scores.indexOf(scores.reduce((a, b) => Math.max(a, b)));
}

export interface Filled {
  /** NaN in the gaps. */
  observed: number[];
  mean: number[];
  spread: number[];
}

/** `fields` are on unit exponential margins. See `completerFor` for `shares`. */
export async function fillField(
  fields: Fields,
  t: number,
  dependence: Dependence,
  shares: Float64Array,
  random: Random,
  pause: Pause,
): Promise<Filled> {
  const complete = completerFor(fields, dependence, shares);
  const percentiles = (field: Float32Array): Float32Array =>
    field.map((value) => -100 * Math.expm1(-value));
  const draws: Float32Array[] = [];
  while (draws.length < FILLINGS) {
    await pause();
    draws.push(percentiles(complete(t, random)()));
  }
  const observed = percentiles(fieldAt(fields, t));
  const [centre, spread] = [mean, standardDeviation].map((of) => [
    ...observed.map((_, cell) => of(draws.map((draw) => draw[cell]))),
  ]);
  return { observed: [...observed], mean: centre, spread };
}

export function filledParts(
  { fields: { width, height }, sites }: GridWindow,
  t: number,
  filled: Filled,
): SitesPart[] {
  const cells = { kind: 'sites', sites: Array.from(sites) } as const;
  return [
    {
      ...cells,
      id: 'filled',
      title: `Field ${t + 1}, percentiles`,
      caption: 'Filled values are percentiles of each cell’s own distribution.',
      columns: [
        { id: 'observed', title: 'observed', values: filled.observed },
        { id: 'filled', title: 'filled in', values: filled.mean },
      ],
      panels: { width, height, breaks: [0, 50, 75, 90, 95, 99] },
    },
    {
      ...cells,
      id: 'uncertainty',
      title: 'Uncertainty',
      columns: [{ id: 'sd', title: 'sd, in percentiles', values: filled.spread }],
      panels: { width, height, breaks: [0, 1, 3, 10, 20] },
    },
  ];
}
