/**
 * Fields in which some site passes its floor, each with the chance that it stands for. One site is drawn and given
 * a high value, and the field is weighed by all the sites that could have led to it (Owen, Maximov and Chertkov 2019).
 */
import type { Pause } from '../../jobs/checkpoint';
import type { Random } from '../../math/random';
import { countBelow } from '../../math/summary';
import type { EventSampler } from '../../processes/process';

export interface Design {
  /** By site, on the unit exponential scale. */
  floors: Float64Array;
  weights: Float64Array;
  /** Heights above the floor are spread evenly over this much, so that rare fields are as many as common ones. */
  span: number;
  count: number;
}

/** Each field is good until the next. */
export function* catalogue(
  sample: EventSampler,
  { floors, weights, span, count }: Design,
  random: Random,
): Generator<[field: Float32Array, chance: number]> {
  let total = 0;
  const cumulative = weights.map((weight, site) => (total += weight * Math.exp(-floors[site])));
  const [field, start] = [new Float32Array(floors.length), random.uniform()];
  for (let k = 0; k < count && total > 0; k++) {
    // Sites and heights are both spread evenly, in orders that have nothing in common.
    const site = countBelow(cumulative, total * ((start + k * 0.6180339887) % 1), true);
    const even = ((k + random.uniform()) / count) * (span + 1);
    const height = even < span ? even : span - Math.log1p(span - even);
    sample(site, floors[site] + height, field);
    let likelier = weights[site] * Math.exp(Math.min(height, span));
    for (let i = 0; i < field.length; i++)
      if (i !== site && field[i] > floors[i])
        likelier += weights[i] * Math.exp(Math.min(field[i] - floors[i], span));
    yield [field, (total * (span + 1)) / (count * likelier)];
  }
}

/** Something about each field of a catalogue, and its chance. */
export interface Outcomes {
  values: number[];
  chances: number[];
}

export async function outcomesOf(
  sample: EventSampler,
  design: Design,
  random: Random,
  valueOf: (field: Float32Array) => number,
  pause: Pause,
): Promise<Outcomes> {
  const outcomes: Outcomes = { values: [], chances: [] };
  for (const [field, chance] of catalogue(sample, design, random)) {
    if (outcomes.chances.push(chance) % 256 === 0) await pause();
    outcomes.values.push(valueOf(field));
  }
  return outcomes;
}

export interface Chance {
  chance: number;
  /** What the simulation leaves in it. */
  variance: number;
  /** The least that one more field would have added. */
  grain: number;
}

export function chanceOfReaching({ values, chances }: Outcomes, least: number): Chance {
  const reached = chances.filter((_, k) => values[k] >= least);
  return {
    chance: reached.reduce((sum, chance) => sum + chance, 0),
    variance: reached.reduce((sum, chance) => sum + chance * chance, 0),
    grain: chances.reduce((smallest, chance) => Math.min(smallest, chance), Infinity),
  };
}

/** The values that are passed with each of some chances. NaN where the catalogue does not go so low. */
export function valuesPassed({ values, chances }: Outcomes, wanted: readonly number[]): number[] {
  const order = [...values.keys()].sort((a, b) => values[b] - values[a]);
  let total = 0;
  const middles = Float64Array.from(order, (k) => (total += chances[k]) - chances[k] / 2);
  return wanted.map((chance) => {
    const next = countBelow(middles, chance);
    if (next === 0) return values[order[0]];
    const share = (chance - middles[next - 1]) / (middles[next] - middles[next - 1]);
    return values[order[next - 1]] + share * (values[order[next]] - values[order[next - 1]]);
  });
}
