import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { scaled } from '../../data/points';
import { unwatched } from '../../jobs/checkpoint';
import { Random } from '../../math/random';
import { mean, standardDeviation } from '../../math/summary';
import { chooseModel } from './choose';
import { ABC_MODELS, type Draw, drawModel, FAMILIES, familyOf, simulateAbcModel } from './models';
import { covarianceAtOrigin, fitMultinomial, probabilitiesAtOrigin } from './multinomial';
import { drawPosterior } from './posterior';
import { pool, probabilitiesOf, verdictOf } from './probabilities';
import { fitRidge } from './regression';
import { sampleNear } from './sampler';
import { scorer } from './scores';
import { summariser } from './summaries';

const pause = () => Promise.resolve();
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const expectNear = (value: number, expected: number, tolerance: number) =>
  expect(Math.abs(value - expected)).toBeLessThan(tolerance);

function simulated(model: number, sites: number, count: number) {
  const random = new Random(7, 'abc test', model);
  const [x, y] = [0, 1].map(() => new Float64Array(sites).map(() => random.uniform(0, 5)));
  const values = simulateAbcModel(ABC_MODELS[model], [1, 1, 0, 0, 0], { x, y }, count, random);
  return { fields: { width: sites, height: 1, count, values }, points: { x, y } };
}

describe('regressions', () => {
  test('the ridge solves its normal equations as ml-matrix does, to 1e-10', async () => {
    const random = new Random(1);
    // More rows than are taken at once.
    const rows = Array.from({ length: 2500 }, () =>
      Float64Array.of(1, random.normal(), random.uniform()),
    );
    const weights = Float64Array.from(rows, () => random.uniform());
    const responses = rows.map((row) => [2 + row[1] - 3 * row[2] + random.normal()]);
    const design = new Matrix(rows.map((row) => [...row]));
    const weighted = design.transpose().mulRowVector([...weights]);
    const expected = solve(
      weighted.mmul(design).add(Matrix.diag([0, 40, 40])),
      weighted.mmul(new Matrix(responses)),
    );
    const [slopes] = await fitRidge({ rows, weights }, responses, 40, pause);
    slopes.forEach((slope, k) => expectNear(slope, expected.get(k, 0), 1e-10));
  });

  test('a saturated multinomial gives weighted shares and their covariance', async () => {
    const random = new Random(2);
    const rows = Array.from({ length: 900 }, (_, i) => Float64Array.of(1, i % 2));
    const weights = Float64Array.from(rows, () => random.exponential());
    const labels = Uint8Array.from(rows, (row) =>
      random.pick(row[1] ? [0, 1, 2, 2] : [0, 0, 1, 2]),
    );
    const design = { rows, weights, labels, classes: 3 };
    const fit = await fitMultinomial(design, 0, pause);
    const covariance = await covarianceAtOrigin(fit, design, pause);

    const cases = [...rows.keys()].filter((i) => rows[i][1] === 0);
    const total = sum(cases.map((i) => weights[i]));
    const shares = [0, 1, 2].map(
      (k) => sum(cases.map((i) => weights[i] * +(labels[i] === k))) / total,
    );
    const influence = (i: number, k: number) =>
      (weights[i] * (+(labels[i] === k) - shares[k])) / total;
    probabilitiesAtOrigin(fit, design).forEach((p, k) => expectNear(p, shares[k], 1e-3));
    covariance.forEach((value, k) => {
      const expected = sum(cases.map((i) => influence(i, k % 3) * influence(i, Math.floor(k / 3))));
      expectNear(value / expected, 1, 0.01);
    });
  });

  test('separate and absent classes leave the fit finite', async () => {
    const rows = Array.from({ length: 200 }, (_, i) => Float64Array.of(1, i / 10 - 5));
    const labels = Uint8Array.from(rows, (row) => +(row[1] > 5));
    const design = { rows, weights: new Float64Array(200).fill(1), labels, classes: 3 };
    const fit = await fitMultinomial(design, 0.1, pause);
    expect(probabilitiesAtOrigin(fit, design)[0]).toBeGreaterThan(0.99);
    expect((await covarianceAtOrigin(fit, design, pause)).every(Number.isFinite)).toBe(true);
  });
});

describe('probabilities', () => {
  test('match Bayes’ rule for normal summaries, with errors that match their spread', async () => {
    const random = new Random(3);
    const observed = Float64Array.of(0.6, 1, -1);
    const runs = [];
    while (runs.length < 150) {
      const particles = Array.from({ length: 1500 }, () => {
        const draw = drawModel(random);
        const values = observed.map((_, k) => random.normal() + (k ? 0 : familyOf(draw.model)));
        return { ...draw, values, weight: random.exponential() };
      });
      runs.push(await probabilitiesOf(observed, particles, pause));
    }
    const densities = [0, 1, 2].map((centre) => Math.exp(-((observed[0] - centre) ** 2) / 2));
    const pooled = pool(runs);
    for (const k of FAMILIES.keys()) {
      expectNear(pooled.families[k], densities[k] / sum(densities), 0.012);
      // The spread of 150 runs is itself uncertain by 6%.
      const spread = standardDeviation(runs.map(({ families }) => families[k]));
      expectNear(Math.sqrt(pooled.covariance[4 * k] * runs.length) / spread, 1, 0.18);
    }
    expectNear(pooled.models[1], pooled.families[1] / 2, 0.01);
    expectNear(pooled.models[3] + pooled.models[4], pooled.families[2], 1e-12);
  });

  const closeCall = (error: number) => ({
    families: Float64Array.of(0.44, 0.52, 0.04),
    covariance: Float64Array.of(1, -1, 0, -1, 1, 0, 0, 0, 0).map((sign) => sign * error ** 2),
    models: Float64Array.of(0.44, 0.22, 0.3, 0.02, 0.02),
  });

  test('the model comes from the likeliest family, though another’s is likelier', () => {
    expect(verdictOf(closeCall(0.01))).toEqual({ family: 1, model: 2, rivals: [] });
  });

  test('a lead is judged by the error of the difference, which opposed errors double', () => {
    expect(verdictOf(closeCall(0.02)).rivals).toEqual([0]);
  });
});

describe('sampling', () => {
  test('thinned and weighted draws agree with plain rejection from the prior', async () => {
    const random = new Random(4);
    const levelOf = ({ model, theta }: Draw) => theta[0] + familyOf(model) + random.normal();
    let calls = 0;
    const simulate = (draw: Draw) => {
      calls++;
      return Promise.resolve({ level: levelOf(draw), values: new Float64Array() });
    };
    const { particles, tolerance } = await sampleNear(0, simulate, 30_000, random, pause);
    const plain = Array.from({ length: 200_000 }, () => {
      const draw = drawModel(random);
      return { ...draw, weight: Math.max(0, 1 - (levelOf(draw) / tolerance) ** 2) };
    });
    const average = (all: typeof plain, valueOf: (draw: Draw) => number) =>
      sum(all.map((draw) => draw.weight * valueOf(draw))) / sum(all.map(({ weight }) => weight));
    const miss = ({ model, theta }: Draw) => (theta[0] + familyOf(model)) ** 2;
    const isFirst = ({ model }: Draw) => +(model === 0);
    expect(calls).toBe(30_000);
    // The prior alone would land 37%.
    expect(particles.length).toBeGreaterThan(0.5 * calls);
    expectNear(average(particles, miss) / average(plain, miss), 1, 0.05);
    expectNear(average(particles, isFirst), average(plain, isFirst), 0.015);
  });

  test('parameters match a conjugate normal posterior', async () => {
    const random = new Random(5);
    const particles = Array.from({ length: 20_000 }, () => {
      const { theta } = drawModel(random);
      const values = Float64Array.from(theta, (value) => value + 0.25 * random.normal());
      return { model: 0, theta, values, weight: 1 };
    });
    const draws = await drawPosterior(
      Float64Array.of(1, 1, 0.4, 0, 0),
      particles,
      2000,
      random,
      pause,
    );
    // A N(0, 0.5²) prior, and 0.4 seen with an error of 0.25.
    const anisotropy = draws.map((theta) => theta[2]);
    expectNear(mean(anisotropy), 0.32, 0.025);
    expectNear(standardDeviation(anisotropy), Math.sqrt(0.05), 0.02);
  });
});

describe('summaries', () => {
  test('simulations take on the data’s gaps and ties', () => {
    const observed = { width: 1, height: 1, count: 5, values: Float32Array.of(3, NaN, 1, 1, 7) };
    const { uniform } = scorer(observed)(Float32Array.of(10, 0, 40, 30, 20));
    expect([...uniform]).toEqual([0.25, NaN, 0.875, 0.625, 0.25]);
  });

  test('independent sites have a madogram of 1/6 and an extremal coefficient of 2', () => {
    const random = new Random(6);
    const { fields, points } = simulated(0, 12, 300);
    const values = fields.values.map(() => (random.uniform() < 0.2 ? NaN : random.normal()));
    const summaries = summariser({ ...fields, values }, points).summarise(values);
    expectNear(Math.exp(summaries.level) - 0.005, 1 / 6, 0.004);
    expectNear(summaries.values[1], 2, 0.06);
    expect(summaries.values.every(Number.isFinite)).toBe(true);
  });
});

describe('chooseModel', () => {
  const options = { budget: 2000, seed: 1, checkpoint: unwatched, lag: 1 };

  test.each([0, 2, 3])('finds the family of model %i within its budget', async (model) => {
    const { family } = ABC_MODELS[model];
    const choice = await chooseModel(simulated(model, 10, 80), options);
    expect(choice.families[family]).toBeGreaterThan(0.7);
    expect(choice.likeliest).toContain(family);
    expect(choice.freedom === undefined).toBe(model === 0);
    expect(choice.simulations).toBeLessThanOrEqual(options.budget);
    expect(choice).toMatchObject({ inDoubt: false, notes: [] });
    expectNear(sum(Object.values(choice.models)), 1, 1e-12);
    // 2Φ(−√(γ/2)) at γ = 1/e.
    if (model === 0) expectNear(choice.chiLimit.estimate, 0.668, 0.08);
  });

  test('answers in the unit of the points, and differently for another seed', async () => {
    const data = simulated(0, 8, 30);
    const first = await chooseModel(data, options);
    const wide = await chooseModel(
      { ...data, points: scaled(data.points, 8) },
      { ...options, lag: 8 },
    );
    expectNear(wide.dependence.range / first.dependence.range, 8, 1e-9);
    expectNear(wide.chiLimit.estimate, first.chiLimit.estimate, 1e-9);
    expect((await chooseModel(data, { ...options, seed: 2 })).families).not.toEqual(first.families);
  });

  test('marks the pairs of a site that is unrelated to the rest', async () => {
    const [data, random] = [simulated(0, 10, 80), new Random(8)];
    const values = data.fields.values.map((value, i) => (i % 10 === 4 ? random.normal() : value));
    const { badPairs } = await chooseModel(
      { ...data, fields: { ...data.fields, values } },
      options,
    );
    expect(badPairs.outOf).toBe(45);
    expect(badPairs.sites.filter((pair) => pair.includes(4)).length).toBeGreaterThanOrEqual(5);
  });

  test('data that say nothing give the prior and a doubt, over several batches', async () => {
    const data = simulated(0, 7, 10);
    data.fields.values.fill(1);
    const choice = await chooseModel(data, { ...options, budget: 50_202 });
    const binomial = Math.sqrt(2 / 9 / 50_000);
    for (const family of FAMILIES) {
      expect(choice.prior[family]).toBe(1 / 3);
      expectNear(choice.families[family], 1 / 3, 4 * binomial);
      expectNear(choice.standardErrors[family] / binomial, 1, 0.05);
    }
    expect(choice.rounds).toBe(4);
    expect(choice.simulations).toBeLessThanOrEqual(50_202);
    expect(choice.inDoubt).toBe(true);
    expect(choice.notes[0]).toContain('--budget');
  });

  test('the largest budget starts, and a checkpoint cancels it', async () => {
    const checkpoint = ({ done }: { done: number }) =>
      done < 100 ? Promise.resolve() : Promise.reject(new Error('Stop'));
    await expect(
      chooseModel(simulated(0, 8, 30), { ...options, budget: 1e7, checkpoint }),
    ).rejects.toThrow('Stop');
  });

  test.each([
    [301, 2000, 'at most 300'],
    [9, 2000, 'overlap too little'],
  ])('refuses %i fields with a budget of %i', async (count, budget, reason) => {
    await expect(chooseModel(simulated(0, 8, count), { ...options, budget })).rejects.toThrow(
      reason,
    );
  });
});
