import { expect, test } from 'vitest';
import { unwatched } from '../../jobs/checkpoint';
import { inlineJob } from '../../jobs/executor';
import { Random } from '../../math/random';
import { mean } from '../../math/summary';
import { logistic } from '../../multivariate/logistic';
import { nestedLogistic, nestedLogLikelihood, summed } from '../../multivariate/nested-logistic';
import { allPartitions, sitesOfBlock } from '../../multivariate/partitions';
import { frechetByRanks } from '../../multivariate/sample';
import { runChains } from '../../sampling/chains';
import { pooled, posteriorOf } from '../../sampling/posterior';
import { samplePosterior } from '../full-bayes/chain';
import { onJoint as fullBayes } from '../full-bayes/run';
import { jointRequest, sampleOf } from '../joint-trials';
import { disagreementOf, drawOf, likeliestTrees, PARAMETERS } from './draws';
import { allowingForRanks } from './ranking';
import { onJoint, targetOf } from './run';
import { startsFor, treeTask } from './sampler';

const simulated = (count, between, ...clusters) =>
  sampleOf(
    nestedLogistic({
      between,
      clusters: clusters.map(([block, within]) => ({ block, within })),
    }).simulate(count, new Random(1)),
  );
const FEW = simulated(12, 0.8, [0b0011, 0.5], [0b1100, 0.7]);

/** The clusters of several sites, unless one has them all. */
const nameOf = (groups) =>
  groups
    .filter(({ length }) => length === 2 || length === 3)
    .map((sites) => sites.join(''))
    .sort()
    .join();

async function sampled(target, power, length) {
  const starts = startsFor(4, 1).map((start) => ({ ...start, power }));
  const { chains } = await runChains(
    treeTask,
    target,
    starts,
    { seed: 1, warmUp: 20, length },
    inlineJob(),
  );
  const trees = likeliestTrees(chains, Infinity);
  return {
    between: mean(pooled(chains, 0)),
    chances: new Map(
      trees.map(({ clusters, probability }) => [
        nameOf(clusters.map(({ sites }) => sites)),
        probability,
      ]),
    ),
  };
}

/** Draws from the prior as the paper states it, weighted by a power of the likelihood. */
function weighted({ logs }, power) {
  const [random, partitions, weights] = [new Random(2), allPartitions(4), new Map()];
  const alpha = () => Math.min(1, random.uniform(0, 2));
  let [total, moment] = [0, 0];
  for (let draw = 0; draw < 24_000; draw++) {
    const between = alpha();
    const clusters = partitions[draw % 15].map((block) => ({ block, within: between * alpha() }));
    const weight = power
      ? Math.exp(
          nestedLogLikelihood({ between, clusters: clusters.map((one) => summed(logs, one)) }),
        )
      : 1;
    const name = nameOf(
      clusters.filter(({ within }) => within < between).map(({ block }) => sitesOfBlock(block)),
    );
    weights.set(name, (weights.get(name) ?? 0) + weight);
    total += weight;
    moment += weight * (clusters.length > 1 ? between : clusters[0].within);
  }
  return {
    between: moment / total,
    chances: [...weights].map(([name, weight]) => [name, weight / total]),
  };
}

test('with the likelihood off and no atoms, all 15 trees on four sites are equally likely, to 0.015', async () => {
  const { chances } = await sampled(
    { ...targetOf(sampleOf(FEW.frechet.slice(0, 4))), atom: 0 },
    0,
    2000,
  );
  expect(chances.size).toBe(14);
  // One cluster and four lone sites are reported as one.
  for (const [name, chance] of chances)
    expect(Math.abs(chance - (name ? 1 : 2) / 15), name).toBeLessThan(0.015);
});

test.each([
  ['prior', 0],
  ['posterior', 1],
])(
  'the chains give the %s that weighted draws from the paper’s prior do, to 0.03',
  async (_, power) => {
    const target = targetOf(FEW);
    const [found, known] = [await sampled(target, power, 3000), weighted(target, power)];
    for (const [name, chance] of known.chances)
      expect(Math.abs((found.chances.get(name) ?? 0) - chance), name).toBeLessThan(0.03);
    expect(Math.abs(found.between - known.between)).toBeLessThan(0.02);
  },
);

const REQUEST = jointRequest({ margins: 'frechet', draws: 800 }, 1);

test('finds two clusters and a lone site, under the data’s own indices', async () => {
  const sample = {
    ...simulated(60, 0.9, [0b00101, 0.3], [0b01010, 0.5], [0b10000, 1]),
    sites: [9, 7, 5, 3, 1],
  };
  const { parts, output } = await onJoint(sample, REQUEST);
  const [{ trees }, { values }] = parts;
  expect(trees[0].clusters.map(({ sites }) => sites)).toEqual([[9, 5], [7, 3], [1]]);
  expect(Math.abs(trees[0].clusters[0].within - 0.3)).toBeLessThan(0.08);
  expect(trees[0].clusters[2].within).toBeNaN();
  expect([values[0][0], values[2][0], values[0][1]].map(Math.round)).toEqual([1, 1, 0]);
  expect(output.coefficientGap).toBeLessThan(0.15);
});

test('chains that are held in different trees disagree, though their parameters are alike', () => {
  const heldIn = (pair) =>
    drawOf(
      {
        between: 0.8,
        clusters: [
          { block: pair, within: 0.4 },
          { block: 7 ^ pair, within: 1 },
        ],
      },
      0,
      3,
    ).map((value) => new Float64Array(10).fill(value));
  expect(disagreementOf([3, 3, 3, 3].map(heldIn))).toBe(0);
  expect(disagreementOf([3, 3, 3, 6].map(heldIn))).toBe(0.75);
});

test('gives no estimate and no tree from chains that are too short', async () => {
  const { row, parts, notes } = await onJoint(FEW, { ...REQUEST, options: { draws: 8 } });
  expect(row.between).toBeNaN();
  expect(parts.map(({ kind }) => kind)).toEqual(['traces']);
  expect(notes[0]).toMatch(/no estimate is given/);
});

test('refuses a site that copies another', async () => {
  const copied = sampleOf(FEW.frechet.map((z) => z.with(3, z[1])));
  await expect(onJoint(copied, REQUEST)).rejects.toThrow(/S1 and S3 are in exactly the same order/);
});

test('the jackknife over draws widens θ as the logistic model’s sandwich does', async () => {
  const random = new Random(3);
  const rows = frechetByRanks(logistic(5, 0.4).simulate(80, random));
  const [{ row }, problem] = [
    await fullBayes(
      sampleOf(rows),
      jointRequest({ model: 'logistic', margins: 'ranks', draws: 1000 }, 1),
    ),
    { family: { model: 'logistic', size: 5 }, rows, summed: true },
  ];
  const { chains } = await samplePosterior(problem, 1000, 1, inlineJob());
  // The same draws, as trees of one cluster.
  const asTrees = chains.map(([thetas]) => {
    const draws = [...thetas].map((within) =>
      drawOf({ between: 1, clusters: [{ block: 31, within }] }, 0, 5),
    );
    return draws[0].map((_, k) => Float64Array.from(draws, (draw) => draw[k]));
  });
  const wide = await allowingForRanks(
    rows,
    asTrees,
    posteriorOf(PARAMETERS, asTrees).row,
    unwatched,
  );
  const ratio = (wide.between_upper - wide.between_lower) / (row.theta_upper - row.theta_lower);
  expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
});
