/** What empirical χ (Coles, Heffernan and Tawn 1999) is counted from, for any pairs of sites. */
import type { Exceedances, Site } from '../data/exceedances';
import type { Steps } from '../jobs/steps';

/** For each field, the exceedances whose partner is observed, and those whose partner exceeds. */
export interface Counts {
  trials: Float64Array;
  joint: Float64Array;
}

export function* countPairs(
  { count, sites }: Exceedances,
  couples: readonly number[][],
): Steps<Counts> {
  const [trials, joint] = [new Float64Array(count), new Float64Array(count)];
  const countFrom = ({ times }: Site, { observed, times: others }: Site): void => {
    for (let i = 0, j = 0; i < times.length; i++) {
      const t = times[i];
      while (j < others.length && others[j] < t) j++;
      trials[t] += observed ? observed[t] : 1;
      joint[t] += Number(others[j] === t);
    }
  };
  for (const [k, [i, j]] of couples.entries()) {
    if (k % 100 === 99) yield;
    if (sites[i].problem || sites[j].problem) continue;
    countFrom(sites[i], sites[j]);
    countFrom(sites[j], sites[i]);
  }
  return { trials, joint };
}

/** Over the fields `chosen`, or all. */
export function shareIn({ trials, joint }: Counts, chosen?: Int32Array): number {
  let [tried, hit] = [0, 0];
  for (const t of chosen ?? trials.keys()) {
    tried += trials[t];
    hit += joint[t];
  }
  return hit / tried;
}
