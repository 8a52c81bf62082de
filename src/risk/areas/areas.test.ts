import { describe, expect, test } from 'vitest';
import { eventsOver, riskOver } from '../../api/risk';
import { atOnce } from '../../jobs/steps';
import { Random } from '../../math/random';
import { mean } from '../../math/summary';
import { PROCESSES } from '../../processes';
import { isotropic } from '../../processes/dependence';
import { DEFAULT_SETTINGS } from '../../results/settings';
import { testContext } from '../../testing/analyses';
import { daysFrom, gridData } from '../../testing/measured';
import { dependentChance, independentChance, independentMeans } from './bounds';
import { catalogue, chanceOfReaching } from './catalogue';
import { chanceOfRate, clustersFrom, rateOfChance } from './persistence';

const expectNear = (value, expected, share) =>
  expect(Math.abs(value / expected - 1)).toBeLessThan(share);
const even = (count) => new Float64Array(count).fill(1 / count);

test('independent sites give the binomial tail, and dependent ones a quantile of their chances', () => {
  const chances = new Float64Array(6).fill(0.1);
  expect(independentChance(chances, even(6), 1 / 3)).toBeCloseTo(
    1 - 0.9 ** 6 - 6 * 0.1 * 0.9 ** 5,
    12,
  );
  expect(independentChance(chances, even(6), 1) / 1e-6).toBeCloseTo(1, 9);
  const [unequal, weights] = [Float64Array.of(0.1, 0.3, 0.2), Float64Array.of(0.5, 0.25, 0.25)];
  expect(independentChance(unequal, weights, 0.5)).toBeCloseTo(0.1 + 0.9 * 0.06, 12);
  expect([0.2, 0.5, 0.6].map((share) => dependentChance(unequal, weights, share))).toEqual([
    0.3, 0.2, 0.1,
  ]);
});

test('the mean of independent exponentials has the gamma quantiles of SciPy, to 2%', () => {
  const scales = Array(5).fill({ valueAt: (x) => x });
  // scipy.stats.gamma.isf([1e-3, 1e-6], n) / n, for n = 5 and 40
  for (const [copies, expected] of [
    [1, [2.9588, 4.6863]],
    [8, [1.5605, 1.9385]],
  ])
    independentMeans(scales, even(5), copies, [1e-3, 1e-6]).forEach((level, k) =>
      expectNear(level, expected[k], 0.02),
    );
});

test('a catalogue gives the chance that two sites both pass, and that either does, to 5%', () => {
  const [dependence, model, random] = [
    { ...isotropic(3, 1), delta: 0.4 },
    PROCESSES['huser-wadsworth'],
    new Random(1),
  ];
  const sample = atOnce(
    model.eventSampler(dependence, { x: Float64Array.of(0, 2), y: Float64Array.of(0, 0) }, random),
  );
  const outcomes = { values: [], chances: [] };
  const design = {
    floors: Float64Array.of(4, 5),
    weights: Float64Array.of(0.3, 0.7),
    span: 6,
    count: 20_000,
  };
  for (const [field, chance] of catalogue(sample, design, random)) {
    outcomes.values.push((field[0] > 9) + (field[1] > 9));
    outcomes.chances.push(chance);
  }
  const chi = model.chiAt(1 - Math.exp(-9))(2 / 3, dependence);
  expectNear(chanceOfReaching(outcomes, 2).chance, chi * Math.exp(-9), 0.05);
  expectNear(chanceOfReaching(outcomes, 1).chance, (2 - chi) * Math.exp(-9), 0.05);
});

test('spells that keep their length divide the rate by it, and chances and rates are inverses', () => {
  const steady = {
    perYear: 365,
    clusters: clustersFrom({ peaks: 2, exceedances: 6, peakHeights: 2, heights: 6 }),
  };
  expect(chanceOfRate(steady, 0.01)).toBeCloseTo(0.03 / 365, 12);
  const fading = {
    perYear: 365,
    clusters: clustersFrom({ peaks: 2, exceedances: 6, peakHeights: 2, heights: 4 }),
  };
  expect(fading.clusters.fading).toBeCloseTo(1, 9);
  for (const persistence of [steady, fading, { perYear: 1 }])
    expect(rateOfChance(persistence, chanceOfRate(persistence, 0.3))).toBeCloseTo(0.3, 6);
});

describe('30 persistent years, against 1,000 more from the same process', () => {
  const [side, truth] = [6, { ...isotropic(3, 1), delta: 0.45 }];
  const rainFor = (years, seed) => {
    const fields = PROCESSES['huser-wadsworth'].simulate(
      truth,
      { width: side, height: side, count: 100 * years },
      new Random(seed),
      { persistence: 0.6 },
    );
    return { ...fields, values: fields.values.map((value) => 10 * Math.max(0, value - 0.7)) };
  };
  const [data, long] = [gridData(rainFor(30, 1)), rainFor(1000, 2).values];
  const order = { settings: DEFAULT_SETTINGS, tail: { perYear: 100 }, seed: 1 };
  /** The yearly rate that the share of years with such a field implies. */
  function trueRate(holds) {
    const years = new Set();
    for (let t = 0; t < 100_000; t++)
      if (holds(long.subarray(36 * t, 36 * (t + 1)))) years.add(Math.floor(t / 100));
    return -Math.log(1 - years.size / 1000);
  }
  const expectWithin = (value, { lower, upper }) =>
    expect([lower < value, value < upper], `${value} in ${lower} to ${upper}`).toEqual([
      true,
      true,
    ]);
  const half = (south) => ({
    degrees: false,
    polygons: [
      [
        [
          [-5, south],
          [55, south],
          [55, south + 30],
          [-5, south + 30],
        ],
      ],
    ],
  });

  test('the intervals hold the true rates, which lie between independence and dependence', async () => {
    const question = {
      ...order,
      area: half(-5),
      other: half(25),
      share: 0.5,
      period: 10,
      value: 45,
    };
    const {
      hit,
      together,
      mean: level,
      area,
      statements,
    } = await riskOver(data, question, testContext());
    const isHit = (field, first) =>
      field.subarray(first, first + 18).filter((value) => value > 45).length >= 9;
    expectWithin(
      trueRate((field) => isHit(field, 0)),
      hit,
    );
    expectWithin(
      trueRate((field) => isHit(field, 0) && isHit(field, 18)),
      together,
    );
    expectWithin(-Math.log(0.9), {
      lower: trueRate((field) => mean(field.subarray(0, 18)) > level.upper),
      upper: trueRate((field) => mean(field.subarray(0, 18)) > level.lower),
    });
    for (const { estimate, independent, dependent } of [hit, together, level])
      expectWithin(estimate, { lower: independent, upper: dependent });
    expect([area, hit.upper / hit.lower < 8, hit.counted.years]).toEqual([
      { name: undefined, sites: 18, size: expect.closeTo(1800) },
      true,
      30,
    ]);
    expect(level.reduction.estimate).toBeCloseTo(level.estimate / level.dependent, 2);
    expect(statements[0]).toMatch(
      /^At least 50% of the area exceeds 45 mm at the same time, about once in [\d.]+ years/,
    );
  });

  test('one place passes its own 10-year level once in 10 years', async () => {
    const { hit, mean: level } = await riskOver(
      data,
      { ...order, area: { place: [20, 20] }, share: 0.5, period: 10 },
      testContext(),
    );
    for (const rate of [hit.estimate, hit.independent, hit.dependent])
      expect(rate).toBeCloseTo(-Math.log(0.9), 5);
    expectNear(level.estimate, level.dependent, 0.005);
  });

  test('the rates of an event set add up to how often its means are passed, and a seed repeats it', async () => {
    const [events, again] = await Promise.all(
      [1, 2].map(() => eventsOver(data, { ...order, count: 3000 }, testContext())),
    );
    const { mean: level } = await riskOver(
      data,
      { ...order, share: 0.5, period: 20 },
      testContext(),
    );
    expectNear(
      events.rates.filter((_, k) => events.means[k] > level.estimate).reduce((a, b) => a + b),
      -Math.log(0.95),
      0.2,
    );
    expect(
      Buffer.compare(Buffer.from(events.values.buffer), Buffer.from(again.values.buffer)),
    ).toBe(0);
    expect(events.means[7]).toBeCloseTo(mean(events.values.subarray(7 * 36, 8 * 36)), 3);
    expect([events.values.includes(0), events.values.every((value) => value >= 0)]).toEqual([
      true,
      true,
    ]);
    const { values } = data.dataset.fields;
    expect(events.observed.means[0]).toBeCloseTo(
      Math.max(...daysFrom(2000, 3000).map((_, t) => mean(values.subarray(36 * t, 36 * (t + 1))))),
      3,
    );
  });

  test('given a value at one place, the next cell is as it is in the long record, to 8%', async () => {
    const { values, rates } = await eventsOver(
      data,
      { ...order, count: 1000, given: { at: [20, 20], value: 40 } },
      testContext(),
    );
    expect([rates, ...new Set(values.filter((_, i) => i % 36 === 14))]).toEqual([undefined, 40]);
    expectNear(
      mean(values.filter((_, i) => i % 36 === 16)),
      mean(long.filter((_, i) => i % 36 === 16 && Math.abs(long[i - 2] - 40) < 3)),
      0.08,
    );
  });
});

test('an area with two climates is too varied for one fit', async () => {
  const fields = PROCESSES.gaussian.simulate(
    isotropic(1, 1),
    { width: 14, height: 10, count: 1000 },
    new Random(3),
    { east: isotropic(15, 1) },
  );
  const { warnings } = await eventsOver(
    gridData(fields),
    { settings: DEFAULT_SETTINGS, tail: {}, seed: 1, count: 1 },
    testContext(),
  );
  expect(warnings.join()).toContain('too varied for one fit');
});
