/** What would happen at one step if an area's sites were independent, or completely dependent. */
import { type Outcomes, valuesPassed } from './catalogue';
import { SHARE_SLACK } from './record';
import type { Scale } from './scales';

/** The largest weight in whole numbers. */
const UNITS = 8;

/** The chance that independent sites with these chances make up `share` of the weight. */
export function independentChance(
  chances: Float64Array,
  weights: Float64Array,
  share: number,
): number {
  const largest = weights.reduce((a, b) => Math.max(a, b));
  const units = weights.map((weight) => Math.max(1, Math.round((UNITS * weight) / largest)));
  const needed = Math.max(1, Math.ceil((share - SHARE_SLACK) * units.reduce((a, b) => a + b)));
  const below = new Float64Array(needed + UNITS);
  let [top, reached] = [0, 0];
  below[0] = 1;
  chances.forEach((chance, site) => {
    for (let k = top; k >= 0; k--) {
      if (k + units[site] >= needed) reached += chance * below[k];
      else below[k + units[site]] += chance * below[k];
      below[k] *= 1 - chance;
    }
    for (top = Math.min(needed - 1, top + units[site]); top > 0 && below[top] < 1e-200;)
      below[top--] = 0;
  });
  return reached;
}

/** Sites then pass their levels in the order of their chances. */
export function dependentChance(
  chances: Float64Array,
  weights: Float64Array,
  share: number,
): number {
  let covered = 0;
  const last = [...chances.keys()]
    .sort((a, b) => chances[b] - chances[a])
    .find((site) => (covered += weights[site]) >= share - SHARE_SLACK);
  return last === undefined ? 0 : chances[last];
}

/** A distribution is kept as its means between these chances of being passed, which are even on a logit scale. */
const EDGES = Array.from({ length: 81 }, (_, k) =>
  k === 0 ? 0 : k === 80 ? 1 : 1 / (1 + Math.exp(21 - k / 3)),
);
const MASSES = EDGES.slice(1).map((edge, k) => edge - EDGES[k]);

/** From the highest down. */
type Means = Float64Array;

function sumOf(first: Means, second: Means): Means {
  const { length } = MASSES;
  const sums = new Float64Array(length * length).map(
    (_, k) => first[Math.floor(k / length)] + second[k % length],
  );
  const means = new Float64Array(length);
  let [bin, room] = [0, MASSES[0]];
  for (const k of Uint16Array.from(sums.keys()).sort((a, b) => sums[b] - sums[a])) {
    for (
      let mass = MASSES[Math.floor(k / length)] * MASSES[k % length];
      mass > 0 && bin < length;
    ) {
      const taken = Math.min(mass, room);
      means[bin] += (taken * sums[k]) / MASSES[bin];
      mass -= taken;
      room -= taken;
      if (room === 0) room = MASSES[++bin];
    }
  }
  return means;
}

/** The levels that a mean passes with the `wanted` chances, by convolution. Each site stands for `copies` that are alike. */
export function independentMeans(
  scales: readonly Scale[],
  weights: Float64Array,
  copies: number,
  wanted: readonly number[],
): number[] {
  const parts: Means[] = scales.map(({ valueAt }, site) =>
    Float64Array.from(MASSES, (mass, k) => weights[site] * valueAt(-Math.log(EDGES[k] + mass / 2))),
  );
  for (let next = 0; next + 1 < parts.length; next += 2)
    parts.push(sumOf(parts[next], parts[next + 1]));
  let mean = parts[parts.length - 1];
  for (let k = Math.round(Math.log2(copies)); k > 0; k--)
    mean = sumOf(mean, mean).map((sum) => sum / 2);
  const outcomes: Outcomes = { values: [...mean], chances: MASSES };
  return valuesPassed(outcomes, wanted);
}
