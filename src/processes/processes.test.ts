import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { takeFields } from '../data/fields';
import { matern } from '../math/matern';
import { normalCdf, normalQuantile } from '../math/normal';
import { Random } from '../math/random';
import { fromPaper, rescale, scaledDistance, shapeOf, toPaper } from './dependence';

import { PROCESSES, widePrior } from './index';
import { drawFromPrior } from './prior';
import { toExponential } from './random-scale';

const CHECK = { range: 5, kappa: 1.3, delta: 0, anisotropyCos: 0, anisotropySin: 0, nugget: 0 };

/** χ_0.9 and χ at h = 3, λ = 5, κ = 1.3, by independent quadrature; η from ρ and θ there. */
const CHECK_VALUES = [
  ['gaussian', 0, 0.618442, 0, (1 + 0.848878) / 2],
  ['brown-resnick', 0, 0.639435, 0.611929, 1],
  ['inverted-brown-resnick', 0, 0.409194, 0, 1 / 1.388071],
  ['r-pareto', 0, 0.611929, 0.611929, 1],
  ['huser-wadsworth', 0, 0.618442, 0, (1 + 0.848878) / 2],
  ['huser-wadsworth', 0.3, 0.643012, 0, (1 + 0.848878) / 2],
  ['huser-wadsworth', 0.7, 0.88677, 0.88106, 1],
  ['scaled-inverted-brown-resnick', 0, 0.409194, 0, 1 / 1.388071],
  ['scaled-inverted-brown-resnick', 0.3, 0.451859, 0, 1 / 1.388071],
  ['scaled-inverted-brown-resnick', 0.5, 0.615026, 0, 1],
  ['scaled-inverted-brown-resnick', 0.7, 0.834204, 0.826664, 1],
];

const column = ({ values, width, height, count }, site) =>
  Float64Array.from({ length: count }, (_, t) => values[t * width * height + site]);

/** Within four binomial standard errors. */
function expectShare(flags, expected) {
  const share = flags.reduce((sum, flag) => sum + flag, 0) / flags.length;
  expect(Math.abs(share - expected)).toBeLessThan(
    4 * Math.sqrt((expected * (1 - expected)) / flags.length),
  );
}

function expectChi(fields, first, second, threshold, expected) {
  const [a, b] = [column(fields, first), column(fields, second)];
  expectShare(
    b.filter((_, t) => a[t] > threshold).map((value) => value > threshold),
    expected,
  );
}

describe.each(CHECK_VALUES)('%s, δ = %f', (model, delta, chiAtLevel, chiLimit, eta) => {
  const process = PROCESSES[model];
  const dependence = { ...CHECK, delta };

  test('has the check values to 1e-6', () => {
    expect(Math.abs(process.chiAt(0.9)(0.6, dependence) - chiAtLevel)).toBeLessThan(1e-6);
    expect(Math.abs(process.chiLimit(0.6, dependence) - chiLimit)).toBeLessThan(1e-6);
    expect(Math.abs(process.eta(0.6, dependence) - eta)).toBeLessThan(1e-6);
  });

  test('simulates them given an exceedance at one site', () => {
    const random = new Random(2, model, delta);
    const values = new Float64Array(20_000).map(() => Math.LN10 + random.exponential());
    const shape = { width: 7, height: 4, count: values.length };
    const fields = process.simulate(dependence, shape, random, { given: { site: 3, values } });
    const misses = column(fields, 3).map((value, t) => Math.abs(value - values[t]));
    expect(Math.max(...misses)).toBeLessThan(1e-4);
    for (const neighbour of [0, 6, 24]) expectChi(fields, 3, neighbour, Math.LN10, chiAtLevel);
  });

  test('simulates them, on the right margins', () => {
    const fields = process.simulate(
      dependence,
      { width: 4, height: 4, count: 100_000 },
      new Random(1, model, delta),
    );
    const threshold = process.regional ? 0 : Math.LN10;
    for (const [first, second] of [
      [0, 3],
      [13, 1],
    ])
      expectChi(fields, first, second, threshold, chiAtLevel);
    const margin = process.regional
      ? column(fields, 0).map((_, t) => Math.max(...fields.values.subarray(16 * t, 16 * t + 16)))
      : column(fields, 6);
    for (const x of [0.1, 1, 4])
      expectShare(
        margin.map((value) => value > x),
        Math.exp(-x),
      );
  });
});

test.each([0.3, 2])('Brown–Resnick has the right joint law of two sites at κ = %f', (kappa) => {
  const fields = PROCESSES['inverted-brown-resnick'].simulate(
    { ...CHECK, range: 2, kappa },
    { width: 5, height: 4, count: 40_000 },
    new Random(2),
  );
  const a = Math.sqrt(2 * (Math.hypot(2, 1) / 2) ** kappa);
  const [e1, e2] = [0.3, 0.9];
  const exponent =
    e1 * normalCdf(a / 2 + Math.log(e1 / e2) / a) + e2 * normalCdf(a / 2 + Math.log(e2 / e1) / a);
  const second = column(fields, 13);
  expectShare(
    column(fields, 6).map((value, t) => value > e1 && second[t] > e2),
    Math.exp(-exponent),
  );
});

test('anisotropy and the nugget follow the paper’s definition in simulation', () => {
  const [lambda, alpha, omega, nugget] = [2, 3, -0.6, 0.2];
  const dependence = { ...CHECK, ...fromPaper({ lambda, alpha, omega }), nugget };
  const fields = PROCESSES.gaussian.simulate(
    dependence,
    { width: 4, height: 4, count: 40_000 },
    new Random(3),
  );
  const scores = (site) => column(fields, site).map((x) => normalQuantile(Math.exp(-x)));
  const origin = scores(2);
  for (const [dx, dy] of [
    [1, 2],
    [-2, 2],
    [0, 3],
  ]) {
    const h = Math.hypot(
      Math.cos(omega) * dx - Math.sin(omega) * dy,
      (Math.sin(omega) * dx + Math.cos(omega) * dy) / alpha,
    );
    const correlation =
      scores(2 + dx + 4 * dy).reduce((sum, z, t) => sum + z * origin[t], 0) / fields.count;
    expect(Math.abs(correlation - (1 - nugget) * matern(h / lambda, CHECK.kappa))).toBeLessThan(
      0.025,
    );
  }
});

test('a field that varies over space has each edge’s own χ', () => {
  const east = { ...CHECK, delta: 0.7 };
  const west = { ...CHECK, range: 1, kappa: 0.5, delta: 0.1 };
  const { simulate, chiAt } = PROCESSES['huser-wadsworth'];
  const fields = simulate(west, { width: 6, height: 4, count: 60_000 }, new Random(4), { east });
  expectChi(fields, 0, 18, Math.LN10, chiAt(0.9)(3, west));
  expectChi(fields, 5, 23, Math.LN10, 0.88677);
});

test('the Huser–Wadsworth margin is right at and beside δ = ½, to 1e-9', () => {
  for (const delta of [0.5, 0.5 - 1e-12, 0.5 + 1e-7])
    expect(toExponential(2, delta)).toBeCloseTo(4 - Math.log(5), 9);
  expect(toExponential(2, 0.8)).toBeCloseTo(
    -Math.log((0.8 * Math.exp(-2.5) - 0.2 * Math.exp(-10)) / 0.6),
    9,
  );
});

test.each(['gaussian', 'huser-wadsworth'])(
  'tabulated χ of %s is within 0.002 over the prior',
  (model) => {
    const exact = PROCESSES[model];
    const random = new Random(5);
    for (const level of [0.8, 0.98]) {
      const [slow, quick] = [exact.chiAt(level), exact.tabulated.chiAt(level)];
      for (let i = 0; i < 400; i++) {
        const dependence = drawFromPrior(widePrior(model, i % 2 === 0), random);
        const scaled = random.logUniform(1, 31) / dependence.range;
        expect(Math.abs(quick(scaled, dependence) - slow(scaled, dependence))).toBeLessThan(0.002);
        expect(
          Math.abs(
            exact.tabulated.chiLimit(scaled, dependence) - exact.chiLimit(scaled, dependence),
          ),
        ).toBeLessThan(0.002);
      }
    }
  },
);

describe('the range ellipse', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const paper = fc.record({
    lambda: between(0.5, 500),
    alpha: between(0.2, 5),
    omega: between(-1.57, -0.001),
  });

  test('returns to the same (λ, α, ω)', () => {
    const property = fc.property(paper, (ellipse) => {
      fc.pre(Math.abs(ellipse.alpha - 1) > 1e-3);
      const back = toPaper(fromPaper(ellipse));
      for (const key of ['lambda', 'alpha', 'omega'])
        expect(back[key]).toBeCloseTo(ellipse[key], 8);
    });
    fc.assert(property, { seed: 1 });
  });

  test('keeps scaled distances when cells become kilometres', () => {
    const property = fc.property(paper, between(1, 30), between(1, 30), (ellipse, east, north) => {
      const inCells = fromPaper(ellipse);
      const inKm = shapeOf(rescale(inCells, east, north));
      expect(
        scaledDistance(inKm, 2 * east, -3 * north) / scaledDistance(shapeOf(inCells), 2, -3),
      ).toBeCloseTo(1, 8);
    });
    fc.assert(property, { seed: 1 });
  });
});

test.each([
  ['brown-resnick', 0, 0.639435],
  ['inverted-brown-resnick', 0, 0.409194],
  ['scaled-inverted-brown-resnick', 0.5, 0.615026],
])('persistent %s fields keep their law in space', (model, delta, chi) => {
  const shape = { width: 4, height: 1, count: 200_000 };
  const fields = PROCESSES[model].simulate({ ...CHECK, delta }, shape, new Random(4), {
    persistence: 0.5,
  });
  // One in ten is nearly independent of the last.
  const thinned = takeFields(
    fields,
    Int32Array.from({ length: 20_000 }, (_, t) => 10 * t),
  );
  expectChi(thinned, 0, 3, Math.LN10, chi);
  expectShare(
    column(thinned, 1).map((value) => value > 1),
    Math.exp(-1),
  );
  const series = column(fields, 2);
  const correlation =
    series.reduce((sum, x, t) => sum + (t && (x - 1) * (series[t - 1] - 1)), 0) / series.length;
  if (model === 'inverted-brown-resnick') expect(correlation).toBeCloseTo(0.5, 1);
  else expect(correlation).toBeGreaterThan(0.4);
});
