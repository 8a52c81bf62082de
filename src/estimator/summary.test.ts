import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { censor } from '../data/censor';
import { cropFields, wholeGrid } from '../data/fields';
import { Random } from '../math/random';
import { PROCESSES } from '../processes';
import { activateWasm } from './backend';
import {
  DIRECTIONS,
  LEARNED_START,
  PAIR_LAGS,
  pairStart,
  SYMMETRIES,
  transformSums,
  TRIPLE_LAGS,
  tripleStart,
} from './channels';
import { summarise } from './summary';
import { readEstimator } from './weights';

const { psi } = readEstimator(
  'weights',
  readFileSync('models/huser-wadsworth.wide.ranks.json', 'utf8'),
);
const SIDE = 13;
const random = new Random(1);
// More fields than one stretch holds, with scattered gaps and one dead cell.
const fields = PROCESSES['huser-wadsworth'].simulate(
  { range: 3, kappa: 1, delta: 0.4, anisotropyCos: 0.5, anisotropySin: 0.3, nugget: 0 },
  { width: SIDE, height: SIDE, count: 600 },
  random,
);
fields.values = fields.values.map((value, i) =>
  i % SIDE ** 2 === 20 || random.uniform() < 0.03 ? NaN : value,
);

const sumsOf = async (own) => (await summarise(censor(own, 0.9, 'ranks'), psi))(wholeGrid(own));

function expectClose(actual, expected) {
  expected.forEach((value, k) =>
    expect(Math.abs(actual[k] - value)).toBeLessThan(1e-5 * (10 + Math.abs(value))),
  );
}

beforeAll(() => activateWasm());

test('the stencil sums equal their definition, written out plainly', async () => {
  const series = censor(fields, 0.9, 'ranks').sites.map(({ observed, times, excesses }) => {
    const own = Array.from({ length: fields.count }, (_, t) => (observed?.[t] ? 0 : NaN));
    times.forEach((t, i) => (own[t] = excesses[i]));
    return own;
  });
  const at = (x, y, t) =>
    Math.min(x, y) >= 0 && Math.max(x, y) < SIDE ? series[y * SIDE + x][t] : NaN;
  const shared = (difference, w) => {
    const d = Math.min(Math.abs(difference), 4);
    const log = Math.log(d + 0.03);
    return [1, log, log ** 2, d, d ** 2, w * log];
  };
  const sums = await sumsOf(fields);
  DIRECTIONS.forEach(([dx, dy], direction) =>
    PAIR_LAGS.forEach((lag, index) => {
      const [pair, triple] = [new Array(10).fill(0), new Array(7).fill(0)];
      const add = (total, terms) => terms.forEach((term, k) => (total[k] += term));
      for (let i = 0; i < fields.values.length; i++) {
        const [x, y, t] = [i % SIDE, Math.floor(i / SIDE) % SIDE, Math.floor(i / SIDE ** 2)];
        const [b, v, u] = [-lag, 0, lag].map((step) => at(x + step * dx, y + step * dy, t));
        const w = Math.min(u, 3) + Math.min(v, 3);
        if (u > 0 && v > 0)
          add(pair, [...shared(u - v, w / 2), w / 2, (w / 2) * Math.min(Math.abs(u - v), 4)]);
        else if (w > 0) add(pair, [0, 0, 0, 0, 0, 0, 0, 0, 1, w]);
        if (v > 0 && u >= 0 && b >= 0) triple[6]++;
        if (v > 0 && u > 0 && b > 0) add(triple, shared(u + b - 2 * v, Math.min(v, 3)));
      }
      expectClose(sums.subarray(pairStart(direction, index)), pair);
      if (index < TRIPLE_LAGS.length)
        expectClose(sums.subarray(tripleStart(direction, index)), triple);
    }),
  );
});

test('a window inside a region has the sums of that window alone', async () => {
  const inRegion = await summarise(censor(fields, 0.9, 'ranks'), psi);
  for (const box of [
    { x: 1, y: 0, width: 12, height: 12 },
    { x: 5, y: 8, width: 4, height: 5 },
  ]) {
    expectClose(inRegion(box), await sumsOf(cropFields(fields, box)));
  }
});

test.each([
  ['transposing', 1, (x, y) => [y, x]],
  ['mirroring', 2, (x, y) => [SIDE - 1 - x, y]],
  ['turning', 3, (x, y) => [y, SIDE - 1 - x]],
])('%s the grid only reorders the directions', async (_, symmetry, move) => {
  const values = fields.values.map((_, i) => {
    const [x, y] = move(i % SIDE, Math.floor(i / SIDE) % SIDE);
    return fields.values[i - (i % SIDE ** 2) + y * SIDE + x];
  });
  const original = await sumsOf(fields);
  expect(Math.max(...original.subarray(LEARNED_START + 1))).toBeGreaterThan(0);
  expectClose(await sumsOf({ ...fields, values }), transformSums(original, SYMMETRIES[symmetry]));
});
