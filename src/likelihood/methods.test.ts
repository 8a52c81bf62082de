import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { censor } from '../data/censor';
import { nearestPairs } from '../data/points';
import { checkChains } from '../math/chains';
import { Random } from '../math/random';
import { dot, mean, standardDeviation } from '../math/summary';
import { adjust, sampleComposite } from '../methods/bayes/sampler';
import { evaluateBlock, fitBlock, kappaAt, scoreBlock } from '../methods/blocks/likelihood';
import { mergeBlocks } from '../methods/blocks/merge';
import { sparseWeights } from '../methods/truncated/lars';
import { PROCESSES, widePrior } from '../processes';
import { maxStableTerm, otherTail } from '../processes/pair-densities';
import { jackknife } from './jackknife';
import { sitePairs } from './pairs';
import { fitPairwise } from './pairwise';

const TRUTH = { range: 4, kappa: 1.2, delta: 0, anisotropyCos: 0, anisotropySin: 0, nugget: 0 };
const { simulate, pairDensity } = PROCESSES['brown-resnick'];
const random = new Random(1, 'methods');
const [x, y] = [0, 1].map(() => new Float64Array(10).map(() => random.uniform(0, 10)));
const fields = simulate(TRUTH, { width: 10, currentLogTarget: 1, count: 300 }, random, {
  points: { x, y },
});
const pairs = nearestPairs({ x, y }, 45);

// From the Fréchet-scale formulas, at z = (1.5, 0.8) and a = 1.2.
test.each([
  [true, true, -2.124812],
  [true, false, -2.885535],
  [false, false, -1.440394],
])(
  'the max-stable term for exceedances %s, %s is the closed form to 1e-5',
  (first, second, wanted) => {
    const term = {};
    const logs = [-Math.log(1.5), -Math.log(0.8)];
    maxStableTerm(...logs, first, second, 1.2, term);
    expect(term.value + 2 * (first * logs[0] + second * logs[1])).toBeCloseTo(wanted, 5);
  },
);

describe.each([0, 0.8])('a block with GEV margins at τ = %s', (tau) => {
  const gev = (value, site) => 0.1 * x[site] + (otherTail(value) ** -0.15 - 1) / 0.15;
  const values = fields.values.map((value, i) => (i % 37 ? gev(value, i % 10) : NaN));
  const block = {
    tau,
    pairs,
    fields: { ...fields, values },
    thresholds: [...x.keys()].map((site) => (tau ? gev(-Math.log1p(-tau), site) : -Infinity)),
    bases: [...x].map((east) => ({ location: [1, east], scale: [1] })),
  };

  test('has a gradient that matches central differences, and the sum of its scores, to 1e-3', () => {
    const theta = [1.2, 0.3, 0.1, 0.1, 0.08, 0.1];
    const valueAt = (k, step) => evaluateBlock(block, theta.with(k, theta[k] + step)).logLikelihood;
    const { scores } = scoreBlock({ block, theta });
    evaluateBlock(block, theta).gradient.forEach((slope, k) => {
      expect((valueAt(k, 1e-5) - valueAt(k, -1e-5)) / 2e-5 / slope).toBeCloseTo(1, 3);
      expect((mean(scores[k]) * 300) / slope).toBeCloseTo(1, 6);
    });
  });

  test('merges alone to its own estimate, within 3.5 standard errors of the truth', async () => {
    const { theta, converged } = await fitBlock(block);
    const merged = mergeBlocks(
      [{ ...scoreBlock({ block, theta }), theta, slots: [...theta.keys()] }],
      1,
    );
    expect(converged).toBe(true);
    expect(kappaAt(Math.log(1.5))).toBeCloseTo(TRUTH.kappa, 9);
    [Math.log(4), Math.log(1.5), 0.15, 0, 0.1, 0].forEach((truth, k) => {
      const error = Math.sqrt(merged.covariance.get(k, k));
      expect(merged.theta[k]).toBeCloseTo(theta[k], 5);
      expect(error).toBeLessThan(0.5);
      expect(Math.abs(theta[k] - truth)).toBeLessThan(3.5 * error);
    });
  });
});

test('independent blocks merge by inverse variance', () => {
  const scores = [Float64Array.of(1, -1, 1, -1), Float64Array.of(2, 2, -2, -2)];
  const blocks = scores.map((score, k) => ({
    theta: [5 * k],
    slots: [0],
    sensitivity: [[4]],
    scores: [score],
  }));
  // Their variances are 4/16 and 16/16.
  const { theta, covariance } = mergeBlocks(blocks, 1);
  expect([theta[0], covariance.get(0, 0)]).toEqual([expect.closeTo(1, 9), expect.closeTo(0.2, 9)]);
});

test('the sparse weights meet the lasso’s conditions to 1e-6', () => {
  const shared = new Float64Array(40).map(() => random.normal());
  const columns = Array.from({ length: 60 }, () =>
    shared.map((common) => 0.6 * common + random.normal()),
  );
  const weights = sparseWeights(columns, 1, 15);
  const pulls = columns.map((column) =>
    [...weights].reduce((rest, [j, w]) => rest - w * dot(column, columns[j]), dot(column, column)),
  );
  const level = Math.max(...pulls.map(Math.abs));
  expect(weights.size).toBe(15);
  for (const [j, weight] of weights) expect(pulls[j]).toBeCloseTo(level * Math.sign(weight), 6);
});

describe('composite Bayes', () => {
  const data = sitePairs(censor(fields, 0.7, 'exponential'), pairs, pairDensity);
  const prior = { ...widePrior('brown-resnick'), anisotropy: undefined };

  test('the adjustments give the curvature and magnitude that they are defined by', () => {
    const [H, J] = [
      new Matrix([
        [4, 1],
        [1, 2],
      ]),
      new Matrix([
        [30, 5],
        [5, 9],
      ]),
    ];
    const { adjustmentMatrix } = adjust({ sensitivity: H, variability: J }, 'curvature');
    // HJ⁻¹H, by hand.
    const wanted = [134, 51, 51, 109].map((entry) => expect.closeTo(entry / 245, 9));
    expect(adjustmentMatrix.transpose().mmul(H).mmul(adjustmentMatrix).to1DArray()).toEqual(wanted);
    expect(
      adjust({ sensitivity: H, variability: Matrix.mul(H, 9) }, 'magnitude').weight,
    ).toBeCloseTo(1 / 9, 9);
  });

  test('the adjusted posterior is within 20% as wide as the sandwich, and the raw one far narrower', async () => {
    const fit = await fitPairwise(data, prior, 1);
    const spreadUnder = async (adjustment) => {
      const { chains } = await sampleComposite(data, fit, prior, {
        adjustment,
        draws: 600,
        seed: 1,
        between: async () => {},
      });
      return (
        standardDeviation(chains.flatMap(([range]) => [...range])) / fit.standardErrors.logRange
      );
    };
    expect(Math.abs((await spreadUnder('curvature')) - 1)).toBeLessThan(0.2);
    expect(await spreadUnder('none')).toBeLessThan(0.6);
  });
});

test('chains of an AR(1) have their known effective size to 20%, and one apart is noticed', () => {
  const chains = [0, 1, 2, 3].map(() => {
    let last = 0;
    return new Float64Array(4000).map(() => (last = 0.5 * last + random.normal()));
  });
  const { rHat, effectiveSize } = checkChains(chains);
  expect(rHat).toBeLessThan(1.01);
  expect(Math.abs(effectiveSize / (16000 / 3) - 1)).toBeLessThan(0.2);
  expect(
    checkChains(
      chains.with(
        0,
        chains[0].map((value) => value + 2),
      ),
    ).rHat,
  ).toBeGreaterThan(1.2);
});

test('the jackknife ranks again, so a margin’s own mean has no variance but a correlation has', async () => {
  const variance = await jackknife(fields, 0, 30, ({ sites: [a, b] }) => [
    mean(a.excesses),
    mean(a.excesses.map((excess, t) => excess * b.excesses[t])),
  ]);
  expect(variance.get(0, 0)).toBeLessThan(1e-10);
  expect(variance.get(1, 1)).toBeGreaterThan(1e-4);
});
