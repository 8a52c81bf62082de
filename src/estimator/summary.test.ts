import * as tf from '@tensorflow/tfjs-core';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { censor } from '../data/censor';
import { cellCount, cropFields, takeFields, wholeGrid } from '../data/fields';
import { rank } from '../data/ranks';
import { patchOf } from '../data/scene';
import { knownOf } from '../kernels/known';
import { CHANNELS, FEATURE_ROW, Known, LEARNED_START } from '../kernels/layout';
import { Random } from '../math/random';
import { PROCESSES } from '../processes';
import { MACHINES } from '../testing/machines';
import {
  averageSums,
  DIRECTIONS,
  PAIR_LAGS,
  pairStart,
  SYMMETRIES,
  transformSums,
  TRIPLE_LAGS,
  tripleStart,
} from './channels';
import { describeSummaries, FEATURES, featureTable } from './features';
import { putHead } from './head';
import { sumCells } from './summary';
import { activateWasm, fusedPart, toTensors } from './tensors';
import { readEstimator } from './weights';
import { totalSums, windowSummer } from './window-sums';

const { psi, head } = readEstimator(
  'weights',
  readFileSync('models/huser-wadsworth.wide.ranks.json', 'utf8'),
);
const SIDE = 13;
const random = new Random(1);
// More fields than one chunk holds, with scattered gaps and one dead cell.
const fields = PROCESSES['huser-wadsworth'].simulate(
  { range: 3, kappa: 1, delta: 0.4, anisotropyCos: 0.5, anisotropySin: 0.3, nugget: 0 },
  { width: SIDE, height: SIDE, count: 600 },
  random,
);
fields.values = fields.values.map((value, i) =>
  i % SIDE ** 2 === 20 || random.uniform() < 0.03 ? NaN : value,
);

/** Of a box in the ranked data, or of all of them. */
async function windowOn(machine, data, { x, y, width, height } = wholeGrid(data)) {
  const source = await sumCells(machine, patchOf(data), psi, wholeGrid(data));
  const pieces = [{ source, from: 0, bytes: 4 * CHANNELS * cellCount(data) }];
  const known = knownOf([
    { [Known.X]: x, [Known.Y]: y, [Known.Width]: width, [Known.Height]: height },
  ]);
  return machine.scope(() => {
    const sumsOf = windowSummer(machine, data, () => machine.gather(pieces), known);
    return machine.read(sumsOf(machine.put(known), 1), CHANNELS);
  });
}

const sumsOn = (machine, data) => windowOn(machine, rank(data, 0.9));
const onBoth = test.each(MACHINES);

function expectClose(actual, expected) {
  expected.forEach((value, k) =>
    expect(Math.abs(actual[k] - value)).toBeLessThan(1e-5 * (10 + Math.abs(value))),
  );
}

const sumsOf = (data) => totalSums(rank(data, 0.9), psi);

const series = censor(fields, 0.9, 'ranks').sites.map(({ observed, times, excesses }) => {
  const series = Array.from({ length: fields.count }, (_, t) => (observed?.[t] ? 0 : NaN));
  times.forEach((t, i) => (series[t] = excesses[i]));
  return series;
});
const at = (x, y, t) =>
  Math.min(x, y) >= 0 && Math.max(x, y) < SIDE ? series[y * SIDE + x][t] : NaN;

onBoth('%s: the stencil sums equal their definition, written out plainly', async (_, machine) => {
  const shared = (difference, w) => {
    const d = Math.min(Math.abs(difference), 4);
    const log = Math.log(d + 0.03);
    return [1, log, log ** 2, d, d ** 2, w * log];
  };
  const sums = await sumsOn(machine, fields);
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

onBoth('%s: a window inside a region has the sums of that window alone', async (_, machine) => {
  for (const box of [
    { x: 1, y: 0, width: 12, height: 12 },
    { x: 5, y: 8, width: 4, height: 5 },
  ]) {
    expectClose(
      await windowOn(machine, rank(fields, 0.9), box),
      await totalSums(rank(cropFields(fields, box), 0.9), psi),
    );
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

onBoth('%s: the learned sums equal their definition, written out plainly', async (_, machine) => {
  const around = [
    [1, 0],
    [1, 1],
    [0, 1],
    [-1, 1],
    [-1, 0],
    [-1, -1],
    [0, -1],
    [1, -1],
  ];
  const expected = new Array(33).fill(0);
  for (let i = 0; i < fields.values.length; i++) {
    const [x, y, t] = [i % SIDE, Math.floor(i / SIDE) % SIDE, Math.floor(i / SIDE ** 2)];
    const v = at(x, y, t);
    const ring = around.map(([dx, dy]) => at(x + dx, y + dy, t));
    if (!(v > 0) || ring.some(Number.isNaN)) continue;
    const [posed] = [0, 2, 4, 6]
      .flatMap((start) => [1, -1].map((way) => ring.map((_, k) => ring[(start + way * k) & 7])))
      .sort((a, b) => b.map((value, k) => value - a[k]).find(Boolean) ?? 0);
    const inputs = [
      Math.min(v, 6) - 1,
      ...posed.map((u) => Number(u === 0)),
      ...posed.map((u) => 0.4 * Math.asinh((u - v) / 0.09)),
      ...posed
        .slice(4)
        .map((u, k) =>
          u * posed[k] > 0 ? 0.5 * Math.log(Math.min(Math.abs(u + posed[k] - 2 * v), 4) + 0.03) : 0,
        ),
    ];
    const outputs = psi.layers.reduce(
      (activations, { weights, bias }) =>
        Array.from(bias, (sum, j) =>
          Math.max(
            0,
            activations.reduce(
              (total, value, k) => total + value * weights[k * bias.length + j],
              sum,
            ),
          ),
        ),
      inputs,
    );
    [1, ...outputs].forEach((value, k) => (expected[k] += value));
  }
  expectClose((await sumsOn(machine, fields)).subarray(LEARNED_START), expected);
});

const TRAITS = { inflation: 3, tieChance: 0.04 };

function plainFeatures(sums, tau) {
  const [cells, observations, exceedances] = [sums[0], sums[1] + 1, sums[2] + 1];
  const logOf = (value) => Math.log(value + 1e-6);
  const along = (lags, startOf, pairs) => {
    const means = [0.5, -0.4, 1.2, 0.9, 1.5, -0.2, 0.9, 1, 0, 0.9];
    return lags.flatMap((_, lag) => {
      const lagSums = sums.subarray(startOf(lag));
      const mean = (term, count = lagSums[0]) =>
        (means[term] = (lagSums[term] + means[term] / 2) / (count + 0.5));
      const [hits, trials] = pairs
        ? [2 * lagSums[0], 2 * lagSums[0] + lagSums[8]]
        : [lagSums[0], lagSums[6]];
      const share = (means[0] = (hits + Math.min(0.95, Math.max(0.05, means[0]))) / (trials + 1));
      const log = mean(1);
      const shared = [
        Math.log(share / (1 - share)),
        log,
        mean(2) - log ** 2,
        logOf(mean(3)),
        logOf(mean(4)),
        mean(5) - log,
      ];
      return pairs
        ? [
            ...shared,
            mean(6),
            logOf(mean(7)),
            logOf(mean(9, lagSums[8])),
            Math.sqrt(trials / exceedances),
          ]
        : shared;
    });
  };
  const [count, ...learned] = sums.subarray(LEARNED_START);
  return [
    ...[1 - tau, cells, observations / cells].map(Math.log),
    Math.sqrt(cells / exceedances),
    Math.log(exceedances / observations / (1 - tau)),
    sums[3] / exceedances,
    ...DIRECTIONS.flatMap((_, way) => [
      ...along(PAIR_LAGS, (lag) => pairStart(way, lag), true),
      ...along(TRIPLE_LAGS, (lag) => tripleStart(way, lag), false),
    ]),
    Math.sqrt(count / exceedances),
    ...learned.map((sum) => sum / (count + 0.5)),
    Math.log(TRAITS.inflation),
    Math.sqrt(TRAITS.tieChance),
  ];
}

onBoth(
  '%s: the features equal their definition, also pooled and where lags do not fit',
  async (_, machine) => {
    for (const data of [fields, cropFields(fields, { x: 5, y: 8, width: 4, height: 5 })]) {
      const sums = await sumsOf(data);
      const pooled = averageSums(SYMMETRIES.map((symmetry) => transformSums(sums, symmetry)));
      const known = knownOf([
        {
          [Known.Tau]: 0.9,
          [Known.Inflation]: TRAITS.inflation,
          [Known.TieChance]: TRAITS.tieChance,
        },
      ]);
      const describe = (isotropic) =>
        machine.scope(() => {
          const [at, out] = [
            machine.put(Float32Array.from(sums)),
            machine.reserve(4 * FEATURE_ROW),
          ];
          machine.dispatch('writeFeatures', 1, machine.put(known), at, isotropic, out);
          return machine.read(out, FEATURES);
        });
      expect(plainFeatures(sums, 0.9)).toHaveLength(FEATURES);
      expectClose(await describe(0), plainFeatures(sums, 0.9));
      expectClose(await describe(1), plainFeatures(pooled, 0.9));
    }
  },
);

onBoth('%s: φ gives what TensorFlow.js gives', async (_, machine) => {
  const sums = await sumsOf(fields);
  // Not a multiple of four.
  const summaries = Array.from({ length: 101 }, (_, i) => ({ sums, tau: 0.8 + i / 600 }));
  const [stride, outputs] = machine.scope(() => {
    const { stride, apply } = putHead(machine, head);
    const at = apply(machine.put(describeSummaries(summaries)(false).features), 101);
    return [stride, machine.read(at, 101 * stride)];
  });
  await activateWasm();
  const inputs = tf.tensor2d(featureTable(summaries, false), [101, FEATURES]);
  const expected = head.layers.map(toTensors).reduce(
    (input, layer) => {
      const output = fusedPart(input, layer);
      return layer.activation === 'silu' ? tf.mul(output, tf.sigmoid(output)) : output;
    },
    tf.sub(tf.minimum(tf.maximum(inputs, head.low), head.high), head.centre),
  );
  for (const [i, row] of expected.arraySync().entries())
    expectClose((await outputs).subarray(i * stride), row);
});

test.each([
  ['distinct', (value) => value],
  ['tied', (value) => Math.round(8 * value)],
])('a resample of %s values has the sums of its fields ranked afresh', async (_, change) => {
  const changed = { ...fields, values: fields.values.map(change) };
  const chosen = new Int32Array(changed.count).map(() => random.index(changed.count));
  const repeats = new Float32Array(changed.count);
  for (const t of chosen) repeats[t]++;
  expectClose(
    await totalSums(rank(changed, 0.9, repeats), psi),
    await sumsOf(takeFields(changed, chosen)),
  );
});
