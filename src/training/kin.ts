/** Brown–Resnick fields are costly, so in training one simulation serves three models. */
import type { Fields } from '../data/fields';
import type { Random } from '../math/random';
import type { ModelId } from '../processes';
import { otherTail } from '../processes/pair-densities';
import { drawScales, underScale } from '../processes/scaled-inverted';

/** The last has a further parameter to learn, and so comes twice. */
export const KIN = [
  'brown-resnick',
  'inverted-brown-resnick',
  'scaled-inverted-brown-resnick',
  'scaled-inverted-brown-resnick',
] as const satisfies ModelId[];

export const isKin = (model: ModelId): boolean => KIN.some((kin) => kin === model);

export interface Relative {
  model: ModelId;
  delta: number;
  fields: Fields;
}

/** One for each of `KIN`, with δ uniform where there is one. */
export function kinOf(maxStable: Fields, random: Random, persistence?: number): Relative[] {
  const inverted = { ...maxStable, values: maxStable.values.map(otherTail) };
  return KIN.map((model, index) => {
    if (index < 2) return { model, delta: 0, fields: [maxStable, inverted][index] };
    const delta = random.uniform();
    const scales = drawScales(inverted.count, random, persistence);
    return { model, delta, fields: underScale(inverted, delta, scales) };
  });
}
