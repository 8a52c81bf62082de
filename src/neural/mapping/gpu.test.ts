import { describe, expect, test } from 'vitest';
import { tilesOver } from '../../data/fields';
import { Gpu } from '../../kernels/gpu';
import { TooLargeForGpu } from '../../kernels/machine';
import { Random } from '../../math/random';
import { nodeWeights } from '../../node/weights';
import { DEFAULT_SETTINGS } from '../../results/settings';
import { benchmarkDataset } from '../../studies/benchmark/data';
import { tryBackends } from '../../studies/benchmark/trial';
import { gpu } from '../../testing/machines';
import { blocksOver } from './blocks';
import { emptyCache } from './cache';
import { mapDataset } from './map';

function withGaps(dataset) {
  const [{ values, width, height }, random] = [dataset.fields, new Random(1)];
  values.forEach((value, i) => {
    const [cell, early] = [i % (width * height), i < values.length / 3];
    values[i] =
      cell % 17 === 3 || (cell % 5 === 0 && early) || random.uniform() < 0.05
        ? NaN
        : Math.round(20 * value);
  });
  return dataset;
}

/** These jump when another count is the worst, or another null score the nearest. */
const STEPPED = /^(gap_(noise|level|distance)|misfit_p)$/;

describe.skipIf(!gpu)('a map on WebGPU', () => {
  test.each([
    ['a short record', { width: 20, height: 18, count: 276 }, {}],
    [
      'a long record with gaps and ties',
      { width: 12, height: 11, count: 9001 },
      { window: 8, level: 0.995 },
      withGaps,
    ],
    [
      'another family',
      { width: 12, height: 12, count: 1500 },
      { model: 'scaled-inverted-brown-resnick', distance: 33 },
      withGaps,
    ],
    [
      'the paper’s estimator',
      { width: 18, height: 17, count: 200 },
      { prior: 'paper', margins: 'exponential' },
    ],
  ])('agrees with WASM to 1e-3 on %s', async (_, shape, changes, spoil = (dataset) => dataset) => {
    const [dataset, settings] = [
      spoil(benchmarkDataset(shape)),
      { ...DEFAULT_SETTINGS, ...changes },
    ];
    const networks = await nodeWeights.grid(settings);
    const expected = await mapDataset(dataset, settings, networks);
    const map = await mapDataset(dataset, settings, networks, {
      gpu,
      cache: emptyCache(dataset.fields, 8),
    });
    expect([map.status, map.flags]).toEqual([expected.status, expected.flags]);
    expect(Object.keys(map.columns)).toEqual(Object.keys(expected.columns));
    expect(expected.columns.chi.some(Number.isFinite)).toBe(true);
    for (const [name, values] of Object.entries(expected.columns)) {
      const apart = values.filter(
        (value, i) =>
          !Object.is(value, map.columns[name][i]) &&
          !(Math.abs(map.columns[name][i] - value) < 1e-3 * Math.max(1, value)),
      );
      expect(apart.length, name).toBeLessThanOrEqual(STEPPED.test(name) ? 2 : 0);
    }
  });

  test('uploads exceedances once, reads back once for each tile, and moves under 40 MB for the paper’s map', async () => {
    // The shaders need not run for the traffic to be counted.
    class Idle extends Gpu {
      dispatch(program, items, ...given) {
        super.dispatch('centreInputs', 1, 0, 0, 0, 0, ...given.slice(4).fill(0));
      }
    }
    const [idle, dataset] = [
      new Idle(gpu.device),
      benchmarkDataset({ width: 242, height: 182, count: 276 }),
    ];
    const [networks, cache] = [
      await nodeWeights.grid(DEFAULT_SETTINGS),
      emptyCache(dataset.fields),
    ];
    await mapDataset(dataset, DEFAULT_SETTINGS, networks, { gpu: idle, cache });
    const first = idle.takeTraffic();
    expect(first.bytesUp + first.bytesDown).toBeLessThan(40e6);
    expect(first.readBacks).toBe(
      tilesOver(dataset.fields, blocksOver(dataset.fields).side, 7).length,
    );
    await mapDataset(dataset, DEFAULT_SETTINGS, networks, { gpu: idle, cache });
    const exceedances = 242 * 182 * 28;
    expect(first.bytesUp - idle.takeTraffic().bytesUp).toBeGreaterThan(8 * exceedances);
  });

  test('says when a tile does not fit, and works on afterwards', async () => {
    expect(() => gpu.scope(() => gpu.reserve(2 ** 27))).toThrow(TooLargeForGpu);
    expect([...(await gpu.scope(() => gpu.read(gpu.put(Float32Array.of(1, 2)), 2)))]).toEqual([
      1, 2,
    ]);
  });

  test('passes the trial, which a faulty one fails', async () => {
    class Faulty extends Gpu {
      dispatch(program, ...rest) {
        if (program !== 'addLearned') super.dispatch(program, ...rest);
      }
    }
    const networks = await nodeWeights.grid(DEFAULT_SETTINGS);
    expect((await tryBackends(gpu, networks, 1)).agree).toBe(true);
    expect((await tryBackends(new Faulty(gpu.device), networks, 1)).agree).toBe(false);
  });
});
