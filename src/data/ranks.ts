/**
 * Ranks each site and censors it at level τ, as Richards et al. (2024) do with real data.
 *
 * The r-th smallest of a site's n values gets probability (r − ½)/n, and ties share their mean
 * rank. Unlike r/(n + 1), this leaves an exceedance in 30 fields at τ = 0.98.
 */
import { inKernel, type Kernel } from '../kernels/kernel';
import { MIN_SITE_OBSERVATIONS, type SiteProblem } from './exceedances';
import { cellCount, type Fields } from './fields';
import { emptyPacked, type Packed, PROBLEMS } from './packed';

/** Values in the kernel at a time. */
const STRIP_VALUES = 2 ** 22;

/** Sites whose series the kernel gathers at once. */
const GATHERED = 16;

/** See `rankSite` in the kernel. */
const [OBSERVATIONS, NOMINAL, EXCEEDING, EQUAL, THRESHOLD, FACTS] = [0, 1, 2, 3, 4, 5];

function problemIn(facts: Float64Array): SiteProblem | undefined {
  if (facts[OBSERVATIONS] === 0) return 'no-data';
  if (facts[OBSERVATIONS] < MIN_SITE_OBSERVATIONS) return 'short-record';
  // Ties that halve or double the exceedances put the site at another level than its neighbours.
  const ratio = facts[EXCEEDING] / facts[NOMINAL];
  return ratio >= 0.5 && ratio <= 2 ? undefined : 'tied-values';
}

function copyStrip(
  { values, count }: Fields,
  first: number,
  length: number,
  strip: Float32Array,
): void {
  const cells = values.length / count;
  if (length === cells) return strip.set(values);
  for (let t = 0; t < count; t++)
    strip.set(values.subarray(t * cells + first, t * cells + first + length), t * length);
}

/** Fills in `packed`, and returns the exceedances a few sites at a time. */
function rankInKernel(
  kernel: Kernel,
  fields: Fields,
  packed: Packed,
): [Int32Array, Float32Array][] {
  const { count } = fields;
  const { tau, repeats, starts } = packed;
  const cells = cellCount(fields);
  const sites = Math.min(cells, Math.max(GATHERED, Math.floor(STRIP_VALUES / count)));
  const [weights, room, factsAt] = [4 * (count + 4), 40 * (count + 4), 8 * FACTS].map((bytes) =>
    kernel.reserve(bytes),
  );
  const strip = kernel.reserve(4 * (sites * (count + 3) + GATHERED));
  const [gathered, times, excesses] = [0, 1, 2].map(() =>
    kernel.reserve(4 * GATHERED * (count + 4)),
  );
  kernel.floats(room, 10 * (count + 4)).fill(0);
  const counted = kernel
    .floats(weights, count + 4)
    .fill(1)
    .fill(0, count);
  if (repeats) counted.set(repeats);
  kernel.run.openRanks(count, tau, weights, room);
  const [facts, { rankSite }] = [kernel.doubles(factsAt, FACTS), kernel.run];

  const pieces: [Int32Array, Float32Array][] = [];
  function rankGathered(first: number, length: number): void {
    for (let site = first; site < first + length; site++) {
      const used = 4 * (starts[site] - starts[first]);
      const kept = rankSite(gathered, site - first, times + used, excesses + used, factsAt);
      const problem = problemIn(facts);
      packed.problems[site] = PROBLEMS.indexOf(problem);
      starts[site + 1] = starts[site] + (problem ? 0 : kept);
      if (problem) continue;
      packed.observations[site] = facts[OBSERVATIONS];
      packed.thresholds[site] = facts[THRESHOLD];
      packed.tiedThreshold[site] = Number(facts[EQUAL] > Math.max(2, facts[NOMINAL] / 4));
    }
    const bytes = 4 * (starts[first + length] - starts[first]);
    pieces.push([new Int32Array(kernel.keep(times, bytes).buffer), kernel.keep(excesses, bytes)]);
  }
  for (let first = 0; first < cells; first += sites) {
    const length = Math.min(sites, cells - first);
    copyStrip(fields, first, length, kernel.floats(strip, length * count));
    for (let site = 0; site < length; site += GATHERED) {
      kernel.run.gatherSites(strip + 4 * site, 4 * length, gathered);
      rankGathered(first + site, Math.min(GATHERED, length - site));
    }
  }
  return pieces;
}

/** `repeats` says how often each field counts, in a resample, and must add up to their number. */
export function rank(fields: Fields, tau: number, repeats?: Float32Array): Packed {
  // The kernel indexes its memory by τ, unchecked.
  if (!(tau >= 0 && tau < 1)) throw new RangeError(`Fields cannot be ranked at τ = ${tau}.`);
  const { count, values } = fields;
  const cells = cellCount(fields);
  const packed = { ...emptyPacked(fields, tau), repeats };
  const pieces = inKernel((kernel) => rankInKernel(kernel, fields, packed));
  packed.times = new Int32Array(packed.starts[cells]);
  packed.excesses = new Float32Array(packed.starts[cells]);
  pieces.reduce((at, [times, excesses]) => {
    packed.times.set(times, at);
    packed.excesses.set(excesses, at);
    return at + times.length;
  }, 0);

  let flags = 0;
  for (let site = 0; site < cells; site++) {
    if (packed.problems[site] === 0 && packed.observations[site] < count)
      packed.gaps[site] = count * flags++;
  }
  packed.observed = new Uint8Array(count * flags);
  for (let site = 0; flags > 0 && site < cells; site++) {
    const at = packed.gaps[site];
    for (let t = 0; at >= 0 && t < count; t++)
      packed.observed[at + t] = Number(!Number.isNaN(values[t * cells + site]));
  }
  return packed;
}
