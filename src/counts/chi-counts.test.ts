import { expect, test } from 'vitest';
import { cropFields, takeFields, wholeGrid } from '../data/fields';
import { pairsByDistance } from '../data/points';
import { rank } from '../data/ranks';
import { atOnce } from '../jobs/steps';
import { Random } from '../math/random';
import { mean, standardDeviation } from '../math/summary';
import { PROCESSES } from '../processes';
import { evenLags, isotropic } from '../processes/dependence';
import { countPooled, windowCounter } from './grid-counts';
import { countBands } from './station-counts';
import { countRegion } from './window-counts';

const simulated = (shape, seed, persistence = 0, model = 'gaussian', delta = 0) =>
  PROCESSES[model].simulate({ ...isotropic(3, 1), delta }, shape, new Random(seed), {
    persistence,
  });
const RECORD = { inflation: 1, observationsPerSite: Infinity };
const countsOf = (data, box = wholeGrid(data)) => atOnce(countPooled(data, [box], RECORD));

const plain = simulated({ width: 7, height: 5, count: 1000 }, 1);
const gappy = {
  ...plain,
  values: plain.values.map((value, i) =>
    i % 35 === 8 || (i % 35 < 12 && (i % 11 === 0 || i < 7000)) ? NaN : value,
  ),
};

/** By sorting each site. */
function countedBySorting({ values, count, width, height }, pairs, level) {
  const above = Array.from({ length: width * height }, (_, site) => {
    const series = Array.from({ length: count }, (_, t) => values[t * width * height + site]);
    const sorted = series.filter(Number.isFinite).sort((a, b) => a - b);
    const least = sorted.find((_, i) => (i + 0.5) / sorted.length > level + 1e-12);
    return series.map((value) => (Number.isNaN(value) ? NaN : Number(value >= least)));
  });
  const sums = pairs.flatMap(([a, b]) => above[a].map((flag, t) => flag + above[b][t]));
  const [one, both] = [1, 2].map((sum) => sums.filter((other) => other === sum).length);
  return (2 * both) / (2 * both + one);
}

test('each χ on a grid with gaps is what sorting gives', () => {
  const { kinds, levels, chi } = countsOf(rank(gappy, 0.9));
  expect([kinds.length, levels]).toEqual([8, [0.9, 0.96, 0.99]]);
  kinds.forEach(([{ dx, dy }], kind) => {
    const pairs = [...Array(35).keys()]
      .filter((cell) => (cell % 7) + dx >= 0 && (cell % 7) + dx < 7 && cell + 7 * dy < 35)
      .map((cell) => [cell, cell + dx + 7 * dy]);
    levels.forEach((level, l) =>
      expect(chi[3 * kind + l]).toBeCloseTo(countedBySorting(gappy, pairs, level), 12),
    );
  });
});

test('so is that of a band of stations, whose pairs weigh by what they observed', () => {
  const points = { x: Float64Array.from({ length: 35 }, (_, i) => i), y: new Float64Array(35) };
  const band = Array.from({ length: 34 }, (_, place) => pairsByDistance(points).at(place));
  const { kinds, chi } = atOnce(countBands(rank(gappy, 0.9), [band], RECORD));
  expect(chi[1]).toBeCloseTo(
    countedBySorting(
      gappy,
      band.map(({ first, second }) => [first, second]),
      0.96,
    ),
    12,
  );
  const shares = kinds[0].map(({ share }) => share);
  expect([kinds.length, shares[7], shares[8]]).toEqual([1, 0, 0]);
  expect(shares[1]).toBeLessThan(0.8 * shares[30]);
  expect(mean(shares) * 34).toBeCloseTo(1, 12);
});

test('a window read from box sums equals the window cropped out', () => {
  const box = { x: 2, y: 1, width: 5, height: 4 };
  const [read, cropped] = [
    windowCounter(rank(gappy, 0.9), 8)(box, RECORD),
    countsOf(rank(cropFields(gappy, box), 0.9)),
  ];
  expect([read.kinds, read.chi]).toEqual([cropped.kinds, cropped.chi]);
  read.noise.forEach((shift, i) => expect(shift).toBeCloseTo(cropped.noise[i], 10));
});

test('a field that is drawn twice counts twice', () => {
  const chosen = Int32Array.from({ length: 1000 }, (_, t) => (t < 600 ? t >> 1 : t));
  const repeats = new Float32Array(1000);
  for (const t of chosen) repeats[t]++;
  expect(countsOf(rank(plain, 0.9, repeats)).chi).toEqual(
    countsOf(rank(takeFields(plain, chosen), 0.9)).chi,
  );
});

test.each([
  ['gaussian', 0, 0],
  ['gaussian', 0, 0.9],
  ['huser-wadsworth', 0.6, 0.9],
])(
  'the stated noise is within a fifth of the real one: %s, δ = %f, persistence %f',
  (model, delta, persistence) => {
    const all = Array.from({ length: 150 }, (_, seed) =>
      countsOf(
        rank(simulated({ width: 4, height: 4, count: 3000 }, seed, persistence, model, delta), 0.9),
      ),
    );
    for (const k of [0, 1, 6]) {
      const stated = mean(
        all.map(
          ({ noise, blocks }) => Math.hypot(...noise.subarray(k * blocks, (k + 1) * blocks)) ** 2,
        ),
      );
      const ratio = Math.sqrt(stated) / standardDeviation(all.map(({ chi }) => chi[k]));
      expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(1.2));
    }
  },
);

test('years without data are not taken for noise', () => {
  const long = simulated({ width: 4, height: 4, count: 8000 }, 3);
  const late = { ...long, values: long.values.map((value, i) => (i < 16 * 4000 ? NaN : value)) };
  const short = { ...long, count: 4000, values: long.values.subarray(16 * 4000) };
  const [padded, bare] = [late, short].map((fields) => mean(countsOf(rank(fields, 0.9)).variance));
  expect(Math.abs(Math.log(padded / bare))).toBeLessThan(0.5);
});

test('the chance of a tie is that of the rounded exceedances', () => {
  const rounded = { ...plain, values: plain.values.map((value) => Math.round(4 * value)) };
  const [data, box] = [rank(rounded, 0.9), { x: 3, y: 2, width: 1, height: 1 }];
  const kept = [...data.times.subarray(data.starts[17], data.starts[18])].map(
    (t) => rounded.values[35 * t + 17],
  );
  const equal = kept.flatMap((a, i) => kept.filter((b, j) => i !== j && a === b)).length;
  expect(countRegion(data)([box], evenLags(1)).tieChance).toBeCloseTo(
    equal / (kept.length * (kept.length - 1)),
    10,
  );
  expect(countRegion(rank(plain, 0.9))([box], evenLags(1)).tieChance).toBe(0);
});

test('sites that always agree are parted by gaps, about as far as the variance allows for', () => {
  const random = new Random(5);
  const common = Array.from({ length: 2000 }, () => random.normal());
  const values = new Float32Array(64 * 2000).map((_, i) =>
    random.uniform() < 0.5 ? NaN : common[i >> 6],
  );
  const data = rank({ width: 8, height: 8, count: 2000, values }, 0.9);
  const { chi, variance } = atOnce(
    countPooled(data, [wholeGrid(data)], { inflation: 1, observationsPerSite: 1000 }),
  );
  expect(1 - chi[0]).toBeGreaterThan(0.02);
  expect(Math.abs(Math.log((1 - chi[0]) / Math.sqrt(variance[0])))).toBeLessThan(Math.log(1.5));
});
