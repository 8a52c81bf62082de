/**
 * Truncated pairwise likelihood (Huang, Shulyarenko and Ferrari 2021), for isotropic models.
 * Log range and κ each get their own sparse weights on the pairs, and the estimate solves the two
 * weighted score equations. The pilot is the all-pairs fit instead of one to a random subset.
 */
import { Matrix, pseudoInverse } from 'ml-matrix';
import { dot } from '../math/summary';
import { coordinatesOf, type Prior } from '../processes/prior';
import { sparseWeights } from './lars';
import { lagTerms, type PairData } from './pairs';
import { evaluatePairs, strengthAt } from './pairwise';
import { type Bound, inside, maximise } from './scoring';

/** The paper's recommended share of the information to keep. */
const SHARE = 0.9;
/** Beyond this, tracing the path costs more than all the pairs would. */
const MOST_PAIRS = 150;

/** By parameter, one lag's score in each field. */
function scoresOf(data: PairData, lag: number, at: number[]): Float64Array[] {
  const { value, chain } = strengthAt(data, data.lags[lag], at);
  const slopes = new Float64Array(data.lags[lag].none.length);
  lagTerms(data, data.lags[lag], value, slopes);
  return chain.map((factor) => slopes.map((slope) => factor * slope));
}

type Weights = Map<number, number>[];

function equationsAt(
  data: PairData,
  weights: Weights,
  at: number[],
): { totals: number[]; sensitivity: Matrix } {
  const [totals, sensitivity] = [[0, 0], Matrix.zeros(2, 2)];
  weights.forEach((own, l) => {
    for (const [lag, weight] of own) {
      const scores = scoresOf(data, lag, at);
      totals[l] += weight * scores[l].reduce((a, b) => a + b);
      scores.forEach((score, k) =>
        sensitivity.set(l, k, sensitivity.get(l, k) + weight * dot(scores[l], score)),
      );
    }
  });
  return { totals, sensitivity };
}

/** The pilot is consistent too, so a root further from it than this is spurious. */
const FARTHEST = 1;

/** Separate weights leave no objective to climb, so these are Newton steps, damped more and more. */
function solveEquations(
  data: PairData,
  weights: Weights,
  bounds: Bound[],
  start: number[],
): number[] | undefined {
  for (let iteration = 0, at = start; iteration < 60; iteration++) {
    const { totals, sensitivity } = equationsAt(data, weights, at);
    const step = pseudoInverse(sensitivity).mmul(Matrix.columnVector(totals)).to1DArray();
    const length = Math.min(5 / (7 + iteration), 0.3 / Math.hypot(...step));
    const next = inside(
      bounds,
      at.map((value, k) => value + length * step[k]),
    );
    // With κ on its bound, only the range's own equation is left to solve.
    if (next[1] === at[1])
      [next[0]] = inside(bounds, [at[0] + (length * totals[0]) / sensitivity.get(0, 0)]);
    const from = (point: number[]): number => Math.hypot(next[0] - point[0], next[1] - point[1]);
    if (from(start) > FARTHEST) break;
    if (from(at) < 5e-3 * length) return next;
    at = next;
  }
  return undefined;
}

/** `chosen` are indices into the lags. If no equations can be solved, the pilot is returned. */
export async function fitTruncated(
  data: PairData,
  prior: Prior,
  start: number[],
  between: () => Promise<void>,
): Promise<{ at: number[]; converged: boolean; chosen: number[] }> {
  const bounds = coordinatesOf(prior);
  const pilot = await maximise((point) => evaluatePairs(data, point), bounds, start, between);
  const scores = data.lags.map((_, lag) => scoresOf(data, lag, pilot.at));
  // S has rank at most the number of fields, and weights grow wild on the way there.
  for (let most = Math.min(MOST_PAIRS, 0.9 * data.lags[0].none.length); most >= 4; most /= 2) {
    await between();
    const weights = bounds.map((_, k) =>
      sparseWeights(
        scores.map((own) => own[k]),
        SHARE,
        Math.floor(most),
      ),
    );
    const at = solveEquations(data, weights, bounds, pilot.at);
    if (at)
      return {
        at,
        converged: true,
        chosen: [...new Set(weights.flatMap((own) => [...own.keys()]))],
      };
  }
  return { at: pilot.at, converged: false, chosen: [] };
}
