import { expect, test } from 'vitest';
import { cropFields, takeFields, wholeGrid } from '../data/fields';
import { pairsByDistance } from '../data/points';
import { rank } from '../data/ranks';
import { patchOf } from '../data/scene';
import { atOnce } from '../jobs/steps';
import { knownOf } from '../kernels/known';
import { Known, RESULT_CHI_EMPIRICAL, RESULT_SIZE } from '../kernels/layout';
import { Random } from '../math/random';
import { mean, standardDeviation } from '../math/summary';
import { PROCESSES } from '../processes';
import { evenLags, isotropic } from '../processes/dependence';
import { MACHINES } from '../testing/machines';
import { countsIn, recordFacts } from './chi-counts';
import { countPooled, windowCounter } from './grid-counts';
import { countBands } from './station-counts';
import { tileCounter } from './tile-counts';
import { countRegion } from './window-counts';

const simulated = (shape, seed, persistence = 0, model = 'gaussian', delta = 0) =>
  PROCESSES[model].simulate({ ...isotropic(3, 1), delta }, shape, new Random(seed), {
    persistence,
  });
const RECORD = { inflation: 1, observationsPerSite: Infinity };
const countsOf = (data, box = wholeGrid(data)) =>
  countsIn(atOnce(countPooled(data, [box], RECORD)));
const column = (counts, name) => counts.map((count) => count[name]);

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
  const counts = countsOf(rank(gappy, 0.9));
  expect(column(counts, 'level')).toEqual(Array(8).fill([0.9, 0.96, 0.99]).flat());
  for (const { offsets, level, chi } of counts) {
    const [{ dx, dy }] = offsets;
    const pairs = [...Array(35).keys()]
      .filter((cell) => (cell % 7) + dx >= 0 && (cell % 7) + dx < 7 && cell + 7 * dy < 35)
      .map((cell) => [cell, cell + dx + 7 * dy]);
    expect(chi).toBe(Math.fround(countedBySorting(gappy, pairs, level)));
  }
});

test('so is that of a band of stations, whose pairs weigh by what they observed', () => {
  const points = { x: Float64Array.from({ length: 35 }, (_, i) => i), y: new Float64Array(35) };
  const band = Array.from({ length: 34 }, (_, place) => pairsByDistance(points).at(place));
  const counts = countsIn(atOnce(countBands(rank(gappy, 0.9), [band], RECORD)));
  expect(counts[1].chi).toBe(
    Math.fround(
      countedBySorting(
        gappy,
        band.map(({ first, second }) => [first, second]),
        0.96,
      ),
    ),
  );
  const shares = column(counts[0].offsets, 'share');
  expect([counts.length, shares[7], shares[8]]).toEqual([3, 0, 0]);
  expect(shares[1]).toBeLessThan(0.8 * shares[30]);
  expect(mean(shares) * 34).toBeCloseTo(1, 12);
});

test('a window read from box sums equals the window cropped out', () => {
  const box = { x: 2, y: 1, width: 5, height: 4 };
  expect(countsIn(windowCounter(rank(gappy, 0.9), 8)(box, RECORD))).toEqual(
    countsOf(rank(cropFields(gappy, box), 0.9)),
  );
});

test.each(MACHINES)(
  '%s: so do windows that are counted by bits, with empirical χ between whole lags',
  async (_, machine) => {
    const [data, lags, side] = [rank(gappy, 0.9), { east: 2.6, north: 3 }, 8];
    const boxes = [
      wholeGrid(data),
      { x: 2, y: 1, width: 5, height: 4 },
      { x: 1, y: 0, width: 3, height: 5 },
    ];
    const records = boxes.map((box) => countRegion(data, 0.97)([box], lags));
    const known = knownOf(
      boxes.map(({ x, y, width, height }, i) => ({
        ...{ [Known.X]: x, [Known.Y]: y, [Known.Width]: width, [Known.Height]: height },
        ...{ [Known.LagEast]: lags.east, [Known.LagNorth]: lags.north },
        ...recordFacts(records[i]),
      })),
    );
    const expected = boxes.flatMap((box, i) => [
      ...windowCounter(data, side)(box, records[i]).values,
    ]);
    const [counts, results] = await machine.scope(() => {
      const { count } = tileCounter(machine, patchOf(data), known, side, 0.97);
      const out = machine.reserve(4 * RESULT_SIZE * boxes.length);
      const at = count(machine.put(known), boxes.length, out);
      return Promise.all([
        machine.read(at, expected.length),
        machine.read(out, RESULT_SIZE * boxes.length),
      ]);
    });
    expected.forEach((value, k) =>
      expect(Math.abs(counts[k] - value)).toBeLessThan(1e-7 + 1e-4 * Math.abs(value)),
    );
    const empirical = boxes.map((_, i) => results[RESULT_SIZE * i + RESULT_CHI_EMPIRICAL]);
    expect(empirical).toEqual([
      expect.closeTo(records[0].chiEmpirical, 6),
      expect.closeTo(records[1].chiEmpirical, 6),
      NaN,
    ]);
  },
);

test('a field that is drawn twice counts twice', () => {
  const chosen = Int32Array.from({ length: 1000 }, (_, t) => (t < 600 ? t >> 1 : t));
  const repeats = new Float32Array(1000);
  for (const t of chosen) repeats[t]++;
  expect(column(countsOf(rank(plain, 0.9, repeats)), 'chi')).toEqual(
    column(countsOf(rank(takeFields(plain, chosen), 0.9)), 'chi'),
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
      const stated = mean(all.map((counts) => Math.hypot(...counts[k].noise) ** 2));
      const ratio = Math.sqrt(stated) / standardDeviation(all.map((counts) => counts[k].chi));
      expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(1.2));
    }
  },
);

test('years without data are not taken for noise', () => {
  const long = simulated({ width: 4, height: 4, count: 8000 }, 3);
  const late = { ...long, values: long.values.map((value, i) => (i < 16 * 4000 ? NaN : value)) };
  const short = { ...long, count: 4000, values: long.values.subarray(16 * 4000) };
  const [padded, bare] = [late, short].map((fields) =>
    mean(column(countsOf(rank(fields, 0.9)), 'variance')),
  );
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
  const [{ chi, variance }] = countsIn(
    atOnce(countPooled(data, [wholeGrid(data)], { inflation: 1, observationsPerSite: 1000 })),
  );
  expect(1 - chi).toBeGreaterThan(0.02);
  expect(Math.abs(Math.log((1 - chi) / Math.sqrt(variance)))).toBeLessThan(Math.log(1.5));
});
