/** Brown–Resnick maxima at ten sites, on which the likelihoods are tested. */
import { nearestPairs } from '../data/points';
import { Random } from '../math/random';
import { PROCESSES } from '../processes';
import { isotropic } from '../processes/dependence';

const random = new Random(1, 'methods');
const [x, y] = [0, 1].map(() => new Float64Array(10).map(() => random.uniform(0, 10)));
const truth = isotropic(4, 1.2);

export const TEN_SITES = {
  truth,
  x,
  fields: PROCESSES['brown-resnick'].simulate(truth, { width: 10, height: 1, count: 300 }, random, {
    points: { x, y },
  }),
  pairs: nearestPairs({ x, y }, 45),
};
