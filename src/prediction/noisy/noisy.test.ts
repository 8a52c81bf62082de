import { expect, test } from 'vitest';
import { Random } from '../../math/random';
import { splineOf } from '../../math/spline';
import { mean } from '../../math/summary';
import { BELOW, EXACT, MISSING } from '../censored';
import { daysGiven } from './hidden';
import { Pass } from './pass';

const STRAIGHT = splineOf({ low: 0, high: 1, steps: 1 }, (x) => x);
const byGauge = (values, count) => values.flatMap((value) => new Array(count).fill(value));

/** Copies of one day of X = 2Z + e/2 at two gauges, whose Z have a correlation of 0.6. */
const gaussianLink = (kinds, count) => ({
  signal: STRAIGHT,
  noise: STRAIGHT,
  dayAt: () => ({ scale: 2, width: 0.5, noisiness: 0.25, logWeight: 0 }),
  kinds: Uint8Array.from(byGauge(kinds, count)),
  limits: Float64Array.from(byGauge([1, -0.5], count)),
  lower: Float64Array.of(1, 0, 0.6, 0.8),
});

// From SciPy's multivariate_normal and norm.
test.each([
  ['both are censored', [BELOW, BELOW], 0.354907],
  ['one is exact', [EXACT, BELOW], 0.0457149],
  ['both are exact', [EXACT, EXACT], 0.033166],
  ['one is missing', [MISSING, BELOW], 0.404183],
])(
  'where %s, the pass averages to the normal likelihood at any angle, to 0.01 of it',
  (_, kinds, truth) => {
    const [count, random] = [40_000, new Random(1)];
    const position = new Float64Array(5 * count).map(() => random.normal());
    const constant = (2 * Math.PI) ** (-kinds.filter((kind) => kind === EXACT).length / 2);
    for (const lean of [1, 3]) {
      const pass = new Pass(count, new Float64Array(2 * count).fill(lean));
      const { logs } = pass.run(gaussianLink(kinds, count), position);
      expect(Math.abs((constant * mean(logs.map(Math.exp))) / truth - 1)).toBeLessThan(0.01);
    }
  },
);

test('the layer at a gauge without a reading is kriged from the other, to 0.03', () => {
  const count = 8000;
  const { latent } = daysGiven(gaussianLink([EXACT, MISSING], count), new Random(1));
  const [drawn, centre] = [latent.subarray(count), 1.2 / 4.25];
  expect(Math.abs(mean(drawn) - centre)).toBeLessThan(0.03);
  expect(Math.abs(mean(drawn.map((z) => (z - centre) ** 2)) - (1 - 1.44 / 4.25))).toBeLessThan(
    0.03,
  );
});
