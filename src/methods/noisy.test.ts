/** What both censored mixtures must do with the sampler that they share. */
import { describe, expect, test } from 'vitest';
import { Random } from '../math/random';
import { mean, sum } from '../math/summary';
import { noisyStart } from '../prediction/noisy/chain';
import { Pass } from '../prediction/noisy/pass';
import { targetOf } from '../prediction/noisy/target';
import { calibrationRanks, dayRank, parametersOf, problemFrom } from './noisy-trials';
import { calibrationOf, emptyGauges } from './predict-trials';
import * as rate from './rate-mixture/rate-mixture.study';
import * as scale from './scale-mixture/scale-mixture.study';

describe.each([
  [
    'Huser–Wadsworth',
    scale.simulatedBy('huser-wadsworth'),
    [0.6, 0.3, 0.4, 0.7, 0.1],
    scale.BOUNDS,
  ],
  [
    'Huser–Opitz–Thibaud',
    scale.simulatedBy('huser-opitz-thibaud'),
    [1, 0.3, 0.4, 0.7, 0.1],
    scale.BOUNDS,
  ],
  ['gamma–gamma', rate.SIMULATED, [5, 0.3, 0.4], rate.BOUNDS],
])('%s', (_, simulated, truth, bounds) => {
  const design = { tau: 0.7, parameters: parametersOf(simulated.model) };
  const family = simulated.model.familyOf(design);

  test('has the gradient of its own log posterior, to 0.1%', () => {
    const [size, count, random] = [5, 13, new Random(1)];
    const [gauges, offsets] = [emptyGauges(size, count, random), new Float64Array(size)];
    const problem = problemFrom(
      simulated,
      { ...design, gauges },
      truth,
      { offsets, usual: 0.1 },
      random,
    );
    problem.gauges.values[7] = NaN;
    const precision = new Float64Array(size * size).map((_, k) => (k % (size + 1) ? 1 : 9));
    problem.summary = { offsets, precision, shape: 0.1, shapePrecision: 50 };
    const { pointAt } = targetOf(problem, family);
    const pass = new Pass(
      count,
      gauges.values.map(() => random.logUniform(0.5, 2)),
    );
    const at = [noisyStart(problem, random).globals, pass.slopes.map(() => 0.7 * random.normal())];
    const slopes = [pointAt(pass, ...at).gradient, pass.slopes.slice()];
    slopes.forEach((own, part) =>
      own.forEach((slope, k) => {
        const [up, down] = [1e-5, -1e-5].map(
          (step) =>
            pointAt(pass, ...at.with(part, at[part].with(k, at[part][k] + step))).base +
            sum(pass.logs),
        );
        expect(Math.abs((up - down) / 2e-5 - slope) / (1 + Math.abs(slope))).toBeLessThan(1e-3);
      }),
    );
  });

  test('gives simulated values their normal scores, and its threshold its chance, to 0.006', () => {
    const [count, random, instance] = [80_000, new Random(1), family.at(truth)];
    const layer = new Float64Array(count).map(() => random.normal());
    const [values, { inverse }] = [
      simulated.at(truth).from(layer, count, random),
      instance.scores(),
    ];
    for (const [x, chance] of [
      [inverse(-1), 0.8413],
      [instance.threshold, 0.3],
      [inverse(2), 0.0228],
    ])
      expect(Math.abs(mean(values.map((own) => Number(own > x))) - chance)).toBeLessThan(0.006);
  });

  test('lifts an excess to the value that is as rare, to 0.5%', () => {
    const { tail, lift } = family.at(truth);
    const rarities = [0.1, 1, 5];
    const values = Float64Array.from(rarities, tail.excessAt);
    lift(values);
    rarities.forEach((rarity, k) => {
      const chance = simulated.at(truth).survival(values[k]);
      expect(Math.abs(chance / (0.3 * Math.exp(-rarity)) - 1)).toBeLessThan(0.005);
    });
  });

  test('draws a day’s layer from its posterior', () => {
    const random = new Random(1);
    const ranks = Array.from({ length: 40 }, () => [dayRank(simulated, bounds, random)]);
    expect(calibrationOf(['day'], ranks).day.p).toBeGreaterThan(0.005);
  });
});

test('the sampler passes a short calibration', async () => {
  const [random, ranks] = [new Random(1), []];
  while (ranks.length < 24)
    ranks.push(await calibrationRanks(rate.SIMULATED, rate.BOUNDS, 40, random));
  for (const { p } of Object.values(calibrationOf(['beta1', 'shape', 'range', 'effect'], ranks)))
    expect(p).toBeGreaterThan(0.002);
});
