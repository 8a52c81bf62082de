/** Ranks at each site, on the three scales that the summaries use. */
import type { Fields } from '../../data/fields';
import { normalQuantile } from '../../math/normal';
import { countBelow } from '../../math/summary';

/** By site and then by field, with NaN where a site is not observed. */
export interface Scores {
  /** u = (rank − ½)/n. */
  uniform: Float64Array;
  /** −log u. */
  exponential: Float64Array;
  /** Φ⁻¹(u). */
  normal: Float64Array;
}

/**
 * The function returned takes values in the order of `observed`, and gives them its gaps and its
 * ties, so that rounding is not mistaken for a model. Each call overwrites the last one's scores.
 */
export function scorer(observed: Fields): (values: Float32Array) => Scores {
  const { width, count } = observed;
  const sites = Array.from({ length: width }, (_, site) => {
    const seen = Int32Array.from(Array(count).keys()).filter(
      (t) => !Number.isNaN(observed.values[t * width + site]),
    );
    const sorted = Float32Array.from(seen, (t) => observed.values[t * width + site]).sort();
    const byRank = Float64Array.from(
      sorted,
      (value) => (countBelow(sorted, value) + countBelow(sorted, value, true)) / (2 * seen.length),
    );
    const [logs, quantiles] = [byRank.map((u) => -Math.log(u)), byRank.map(normalQuantile)];
    return { seen, sorted, byRank, logs, quantiles };
  });
  const [uniform, exponential, normal] = [0, 1, 2].map(() =>
    new Float64Array(width * count).fill(NaN),
  );
  return (values) => {
    sites.forEach(({ seen, sorted, byRank, logs, quantiles }, site) => {
      for (let i = 0; i < seen.length; i++) sorted[i] = values[seen[i] * width + site];
      sorted.sort();
      for (let i = 0; i < seen.length; i++) {
        const rank = countBelow(sorted, values[seen[i] * width + site]);
        const at = site * count + seen[i];
        uniform[at] = byRank[rank];
        exponential[at] = logs[rank];
        normal[at] = quantiles[rank];
      }
    });
    return { uniform, exponential, normal };
  };
}
