/**
 * The stochastic EM of Huser, Dombry, Ribatet and Genton (2019). The M-step is one Newton step, and after the first
 * few it is lengthened by the missing information (Louis 1982), since plain EM crawls under weak dependence.
 */
import { Matrix } from 'ml-matrix';
import type { JointSample } from '../../multivariate/sample';
import { fitFully } from '../hidden-partitions/fit';
import { isPositive, stepFrom, type Totals, totalsOf } from '../hidden-partitions/newton';
import { problemOf } from '../hidden-partitions/problem';
import { expectationTask } from '../hidden-partitions/scores';
import { meanPoint } from '../hidden-partitions/space';
import type { FitRequest, JointFindings } from '../method';
import { USUAL_DRAWS } from './draws';
import type { StochasticEmOptions } from './index';

const EXPECTATION = expectationTask('stochastic-em.expectation');
export const tasks = [EXPECTATION];

const PLAIN_ITERATIONS = 2;
/** The missing information is noisy, so a step is at most this many times EM's. */
const MOST_SPEED_UP = 20;
/** Of the missing information. The first that keeps to that limit is taken off the curvature. */
const SHARES = [1, 0.95, 0.9, 0.8, 0.6, 0.3, 0];

function curvatureOf({ complete, missing, outer }: Totals, plain: boolean): Matrix {
  const spare = Matrix.mul(complete, 1 - 1 / MOST_SPEED_UP);
  const share = (plain ? [0] : SHARES).find((share) =>
    isPositive(Matrix.sub(spare, Matrix.mul(missing, share))),
  );
  // Far from its maximum, the expected log likelihood need not be concave.
  return share === undefined
    ? Matrix.add(outer, missing)
    : Matrix.sub(complete, Matrix.mul(missing, share));
}

/** Gibbs updates in an iteration that cost little time, where a weight needs no integral. */
const CHEAP_UPDATES = 40_000;

/** In a small sample the noise of the draws does not average out over the rows. */
const drawsFor = ({ frechet, sites }: JointSample, { model }: StochasticEmOptions): number =>
  model === 'logistic'
    ? Math.max(USUAL_DRAWS, Math.round(CHEAP_UPDATES / (frechet.length * sites.length)))
    : USUAL_DRAWS;

export async function onJoint(
  sample: JointSample,
  request: FitRequest<StochasticEmOptions>,
): Promise<JointFindings> {
  const problem = problemOf(sample, request, EXPECTATION);
  const { iterations, draws = drawsFor(sample, request.options) } = request.options;
  const path = [problem.start];
  return fitFully(problem, request, async (effort, pace) => {
    const averaged = Math.floor(iterations / 2);
    let pooled: Matrix[] = [];
    for (let iteration = 0; iteration < iterations; iteration++) {
      const point = path[path.length - 1];
      const totals = totalsOf(
        await problem.expect({ point, sweeps: effort * draws }, (share) =>
          pace((iteration + share) / iterations),
        ),
      );
      // Once the path has levelled off, its curvatures differ only by noise.
      if (iteration < iterations - averaged) pooled = [];
      pooled.push(curvatureOf(totals, path.length <= PLAIN_ITERATIONS));
      const curvature = pooled
        .reduce((a, b) => Matrix.add(a, b))
        .clone()
        .div(pooled.length);
      path.push(stepFrom(problem, point, totals.score, curvature));
    }
    const burnIn = path.length - averaged;
    return { estimate: meanPoint(path.slice(burnIn)), path, burnIn };
  });
}
