/** Dependence in time: the normal scores of each day's w/σ and σ² follow two autoregressions of unit variance. */
import type { Random } from '../../math/random';

/** The log copula of day `t` and the one before, if that is its eve. `scores` are by day, and `memories` are the two autocorrelations. */
export function logLink(
  scores: number[][],
  clock: Float64Array,
  memories: number[],
  t: number,
): number {
  if (clock[t] - clock[t - 1] !== 1) return 0;
  let log = 0;
  for (let k = 0; k < memories.length; k++) {
    const rest = 1 - memories[k] ** 2;
    const surprise = scores[t][k] - memories[k] * scores[t - 1][k];
    log += (scores[t][k] ** 2 - surprise ** 2 / rest - Math.log(rest)) / 2;
  }
  return log;
}

export const logLinks = (scores: number[][], clock: Float64Array, memories: number[]): number =>
  scores.reduce((sum, _, t) => sum + logLink(scores, clock, memories, t), 0);

/** The paper allows up to 1, but a level that hardly moves in a record cannot be told from the mean. */
export const LONGEST_MEMORY = 0.9;
const STEPS = 3;

/** Random steps under a uniform prior. */
export function moveMemories(
  scores: number[][],
  clock: Float64Array,
  start: number[],
  random: Random,
): number[] {
  let [memories, level] = [start, logLinks(scores, clock, start)];
  for (let step = 0; step < STEPS * start.length; step++) {
    const k = step % start.length;
    const tried = memories.with(
      k,
      Math.abs(memories[k] + random.logUniform(0.02, 0.4) * random.normal()),
    );
    const next = tried[k] < LONGEST_MEMORY ? logLinks(scores, clock, tried) : -Infinity;
    if (next - level > -random.exponential()) [memories, level] = [tried, next];
  }
  return memories;
}

const LEVEL_STEPS = 12;

/**
 * Steps of all the days' level scores at once, since a strong memory leaves one day alone no room. They are made on the
 * innovations (Cotter et al. 2013), and every third changes the memory with those held.
 */
export function moveLevels(
  start: { levels: Float64Array; memory: number },
  clock: Float64Array,
  logLikelihood: (levels: Float64Array) => number,
  random: Random,
): typeof start {
  const linked = (memory: number, t: number): number =>
    clock[t] - clock[t - 1] === 1 ? memory : 0;
  let [now, level] = [start, logLikelihood(start.levels)];
  for (let step = 0; step < LEVEL_STEPS; step++) {
    const [size, ofMemory] = [random.logUniform(0.02, 0.7), step % 3 === 2];
    const memory = ofMemory ? Math.abs(now.memory + (size / 3) * random.normal()) : now.memory;
    if (memory >= LONGEST_MEMORY) continue;
    const levels = new Float64Array(clock.length);
    now.levels.forEach((own, t) => {
      const [was, is] = [linked(now.memory, t), linked(memory, t)];
      const old = (own - (was && was * now.levels[t - 1])) / Math.sqrt(1 - was * was);
      const innovation = ofMemory ? old : Math.sqrt(1 - size * size) * old + size * random.normal();
      levels[t] = (is && is * levels[t - 1]) + Math.sqrt(1 - is * is) * innovation;
    });
    const next = logLikelihood(levels);
    if (next - level > -random.exponential()) [now, level] = [{ levels, memory }, next];
  }
  return now;
}
