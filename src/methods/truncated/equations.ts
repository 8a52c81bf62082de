/**
 * Truncated pairwise likelihood (Huang, Shulyarenko and Ferrari 2021), for isotropic models.
 * Log range and κ each get their own sparse weights on the pairs, and the estimate solves the two
 * weighted score equations. The pilot is the all-pairs fit instead of one to a random subset.
 */
import { Matrix, pseudoInverse } from 'ml-matrix';
import { lagTerms, type PairData } from '../../likelihood/pairs';
import { evaluatePairs, strengthAt } from '../../likelihood/pairwise';
import { type Bound, inside, maximise } from '../../likelihood/scoring';
import { dot } from '../../math/summary';
import { coordinatesOf, type Prior } from '../../processes/prior';
import { sparseWeights } from './lars';

/** The paper's recommended share of the information to keep. */
const SHARE = 0.9;
/** Beyond this, tracing the path costs more than all the pairs would. */
const MOST_PAIRS = 150;

/** By parameter, one lag's score in each field. */
function scoresOf(data: PairData, lag: number, theta: number[]): Float64Array[] {
  const { value, jacobian } = strengthAt(data, data.lags[lag], theta);
  const slopes = new Float64Array(data.lags[lag].none.length);
  lagTerms(data, data.lags[lag], value, slopes);
  return jacobian.map((factor) => slopes.map((slope) => factor * slope));
}

type Weights = Map<number, number>[];

function equationsAt(
  data: PairData,
  weights: Weights,
  theta: number[],
): { totals: number[]; sensitivity: Matrix } {
  const [totals, sensitivity] = [[0, 0], Matrix.zeros(2, 2)];
  weights.forEach((lagWeights, l) => {
    for (const [lag, weight] of lagWeights) {
      const scores = scoresOf(data, lag, theta);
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
async function solveEquations(
  data: PairData,
  weights: Weights,
  bounds: Bound[],
  start: number[],
): Promise<number[] | undefined> {
  for (let iteration = 0, theta = start; iteration < 60; iteration++) {
    await data.pause();
    const { totals, sensitivity } = equationsAt(data, weights, theta);
    const step = pseudoInverse(sensitivity).mmul(Matrix.columnVector(totals)).to1DArray();
    const length = Math.min(5 / (7 + iteration), 0.3 / Math.hypot(...step));
    const next = inside(
      bounds,
      theta.map((value, k) => value + length * step[k]),
    );
    // With κ on its bound, only the range's own equation is left to solve.
    if (next[1] === theta[1])
      [next[0]] = inside(bounds, [theta[0] + (length * totals[0]) / sensitivity.get(0, 0)]);
    const from = (point: number[]): number => Math.hypot(next[0] - point[0], next[1] - point[1]);
    if (from(start) > FARTHEST) break;
    if (from(theta) < 5e-3 * length) return next;
    theta = next;
  }
  return undefined;
}

export interface TruncatedFit {
  /** The pilot's, if no equations could be solved. */
  theta: number[];
  solved: boolean;
  /** The pairs are chosen at the pilot, so a solution means little without this. */
  pilotConverged: boolean;
  /** Indices into the lags. */
  chosen: number[];
}

export async function fitTruncated(
  data: PairData,
  prior: Prior,
  start: number[],
): Promise<TruncatedFit> {
  const bounds = coordinatesOf(prior);
  const { theta: pilot, converged: pilotConverged } = await maximise(
    (point) => evaluatePairs(data, point),
    bounds,
    start,
  );
  const scores = data.lags.map((_, lag) => scoresOf(data, lag, pilot));
  // S has rank at most the number of fields, and weights grow wild on the way there.
  for (let most = Math.min(MOST_PAIRS, 0.9 * data.lags[0].none.length); most >= 4; most /= 2) {
    const weights: Weights = [];
    for (const k of bounds.keys())
      weights.push(
        await sparseWeights(
          scores.map((byParameter) => byParameter[k]),
          SHARE,
          Math.floor(most),
          data.pause,
        ),
      );
    const theta = await solveEquations(data, weights, bounds, pilot);
    const chosen = [...new Set(weights.flatMap((lagWeights) => [...lagWeights.keys()]))];
    if (theta) return { theta, solved: true, pilotConverged, chosen };
  }
  return { theta: pilot, solved: false, pilotConverged, chosen: [] };
}
