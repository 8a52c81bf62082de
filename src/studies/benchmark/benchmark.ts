/** One run that times the whole path beside the paper's network and pairwise likelihood. See docs/speed.md. */
import { type Dataset, requireGrid } from '../../data/dataset';
import { cellCount, type FieldsShape } from '../../data/fields';
import { readDatasets } from '../../data/read';
import type { ByteSource } from '../../data/source';
import { type Checkpoint, unwatched } from '../../jobs/checkpoint';
import { type Executor, inlineExecutor } from '../../jobs/executor';
import { timed, type Timings } from '../../jobs/stopwatch';
import type { Gpu, Traffic } from '../../kernels/gpu';
import { quantile } from '../../math/summary';
import { fitRegionPairwise } from '../../methods/pairwise/run';
import { bootstrapFit } from '../../neural/bootstrap';
import { fitRegion } from '../../neural/fit';
import type { EstimatorLoader } from '../../neural/loading';
import { bytesIn, emptyCache } from '../../neural/mapping/cache';
import { mapDataset, type MapOptions } from '../../neural/mapping/map';
import { regionOf } from '../../regions/grid';
import { DEFAULT_SETTINGS, periodOf, type Settings } from '../../results/settings';
import { benchmarkFile } from './data';
import { REFERENCE } from './reference-task';
import { tenfold } from './shapes';

export interface Bench {
  load: EstimatorLoader;
  /** Where the maps and the reference network run, if not in threads. */
  gpu?: Gpu;
  /** Starts the other threads if they are not running yet, so the first map pays for that. */
  executor: () => Executor;
  /** Puts the pieces where a user's file would be. */
  store: (pieces: Iterable<Uint8Array<ArrayBuffer>>) => Promise<ByteSource>;
  /** The most that the process has held so far, where that can be known. */
  peakBytes?: () => number;
  checkpoint: Checkpoint;
}

export interface BenchOptions {
  shape: FieldsShape;
  /** Adds ten times the cells, and ten times the fields. */
  large: boolean;
}

export interface Measurement {
  work: string;
  seconds: number;
  fits?: number;
  threads?: number;
  firstTileSeconds?: number;
  dataMegabytes?: number;
  /** The most that data, ranks, sums and results took at once. */
  heldMegabytes?: number;
  /** The most that the whole process has taken so far. */
  peakMegabytes?: number;
  stageMilliseconds?: Timings;
  traffic?: Traffic;
  shareOfFirstMap?: number;
  timesWarmMap?: number;
  /** Set where the time is worked out from a sample of windows. */
  windowsTimed?: number;
  timesOurs?: number;
}

const SAMPLE = { reference: 10, pairwise: 4, fits: 41 };
const SIDE = DEFAULT_SETTINGS.window;

const median = (values: number[]): number => quantile(Float64Array.from(values), 0.5);

/** From the file to the finished map. */
async function wholePath(
  bench: Bench,
  work: string,
  source: ByteSource,
  cached: boolean,
): Promise<{ line: Measurement; dataset: Dataset; options: MapOptions }> {
  const start = performance.now();
  const executor = bench.executor();
  const [reading, dataset] = await timed(async () => requireGrid(await readDatasets([source])));
  const timings: Timings = { read: 1000 * reading };
  const options = { executor, gpu: bench.gpu, cache: emptyCache(dataset.fields), keep: cached };
  bench.gpu?.takeTraffic();
  let firstTile: number | undefined;
  let held = 0;
  const onTile = (): void => {
    firstTile ??= (performance.now() - start) / 1000;
    held = Math.max(held, bytesIn(options.cache));
  };
  const { status, columns } = await mapDataset(
    dataset,
    DEFAULT_SETTINGS,
    await bench.load(DEFAULT_SETTINGS),
    { ...options, timings, onTile },
  );
  const line = {
    work,
    seconds: (performance.now() - start) / 1000,
    fits: status.filter((code) => code === 0).length,
    threads: executor.size,
    firstTileSeconds: firstTile,
    dataMegabytes: (4 * cellCount(dataset.fields) * dataset.fields.count) / 1e6,
    heldMegabytes:
      (held +
        4 * cellCount(dataset.fields) * dataset.fields.count +
        4 * status.length * Object.keys(columns).length) /
      1e6,
    peakMegabytes: bench.peakBytes && bench.peakBytes() / 1e6,
    stageMilliseconds: bench.gpu ? undefined : timings,
    traffic: bench.gpu?.takeTraffic(),
  };
  return { line, dataset, options };
}

/** Every thread times its own sample, all at once, and the whole map is worked out from that. */
async function referenceMap(
  executor: Executor,
  { width, height, count }: FieldsShape,
  gpu?: Gpu,
): Promise<number> {
  const input = (): { fields: number; windows: number } => ({
    fields: count,
    windows: SAMPLE.reference,
  });
  const samples = gpu
    ? [await (await import('./reference')).timeReference(input(), gpu.device)]
    : await Promise.all(
        Array.from(
          { length: executor.size },
          async () => (await executor.run(REFERENCE, input, undefined)).output,
        ),
      );
  const perSecond = samples.reduce((sum, times) => sum + 1000 / median(times), 0);
  return ((width - SIDE + 1) * (height - SIDE + 1)) / perSecond;
}

async function* usualSize(bench: Bench, shape: FieldsShape): AsyncGenerator<Measurement, number> {
  const step = (phase: string): Promise<void> => bench.checkpoint({ phase, done: 0, total: 0 });
  await step('Making the data');
  const source = await bench.store(benchmarkFile(shape));
  await step('Mapping');
  const { line: first, dataset, options } = await wholePath(bench, 'first map', source, true);
  yield first;
  const changes: [string, Partial<Settings>][] = [
    ['another model', { model: 'brown-resnick' }],
    ['another window', { window: 24 }],
  ];
  for (const [work, change] of changes) {
    const settings = { ...DEFAULT_SETTINGS, ...change };
    const [seconds] = await timed(async () =>
      mapDataset(dataset, settings, await bench.load(settings), options),
    );
    yield { work, seconds, shareOfFirstMap: seconds / first.seconds };
  }
  const { line: again } = await wholePath(bench, 'the same map, warm', source, false);
  yield again;

  await step('Timing the reference network');
  const [executor, networks] = [bench.executor(), await bench.load(DEFAULT_SETTINGS)];
  const reference = await referenceMap(executor, shape, bench.gpu);
  yield {
    work: 'that map by the reference CNN',
    seconds: reference,
    windowsTimed: SAMPLE.reference * (bench.gpu ? 1 : executor.size),
    timesOurs: reference / first.seconds,
  };

  await step('Timing pairwise likelihood');
  const windowAt = (share: number): { x: number; y: number; width: number; height: number } => ({
    x: Math.round(share * (shape.width - SIDE)),
    y: 0,
    width: SIDE,
    height: SIDE,
  });
  const pairwise: number[] = [];
  for (let i = 0; i < SAMPLE.pairwise; i++) {
    const region = regionOf(dataset, windowAt(i / (SAMPLE.pairwise - 1)));
    pairwise.push(
      (await timed(() => fitRegionPairwise(region, { ...DEFAULT_SETTINGS, model: 'gaussian' })))[0],
    );
  }
  const byPairs =
    (median(pairwise) * (shape.width - SIDE + 1) * (shape.height - SIDE + 1)) / executor.size;
  yield {
    work: 'that map by pairwise likelihood',
    seconds: byPairs,
    windowsTimed: SAMPLE.pairwise,
    timesOurs: byPairs / first.seconds,
  };

  await step('Timing one window');
  const count = Math.min(200, shape.count);
  const region = regionOf(periodOf(dataset, { steps: [1, count] }), windowAt(0.5));
  const fits: number[] = [];
  for (let i = 0; i < SAMPLE.fits; i++)
    fits.push((await timed(() => fitRegion(region, DEFAULT_SETTINGS, networks)))[0]);
  const { output } = await inlineExecutor().run(
    REFERENCE,
    () => ({ fields: count, windows: SAMPLE.reference }),
    undefined,
  );
  yield { work: 'one fit with intervals', seconds: median(fits), threads: 1 };
  yield {
    work: 'that fit by the reference CNN',
    seconds: median(output) / 1000,
    timesOurs: median(output) / 1000 / median(fits),
  };

  const fit = await fitRegion(region, DEFAULT_SETTINGS, networks);
  const job = {
    settings: DEFAULT_SETTINGS,
    estimator: networks.estimator,
    resamples: 1000,
    seed: 1,
    checkpoint: unwatched,
    executorFor: (): Executor => executor,
  };
  yield {
    work: '1,000 bootstrap resamples',
    seconds: (await timed(() => bootstrapFit(region, fit, job)))[0],
    threads: executor.size,
  };
  return again.seconds;
}

export async function* benchmark(
  bench: Bench,
  { shape, large }: BenchOptions,
): AsyncGenerator<Measurement, void> {
  const warm = yield* usualSize(bench, shape);
  if (!large) return;
  for (const [what, larger] of Object.entries(tenfold(shape))) {
    await bench.checkpoint({
      phase: `Making ${(cellCount(larger) * larger.count * 4e-6).toFixed(0)} MB of data`,
      done: 0,
      total: 0,
    });
    const { line } = await wholePath(
      bench,
      `ten times the ${what}`,
      await bench.store(benchmarkFile(larger)),
      false,
    );
    yield { ...line, timesWarmMap: line.seconds / warm };
  }
}
