/** A worker's data set: reading or simulating it, and the methods that look at it. */
import { problemWith } from '../api/problem';
import { suggestedChoices } from '../api/station-settings';
import { type AnyDataset, summariseValues } from '../data/dataset';
import { fieldAt, type Fields } from '../data/fields';
import { adviceOn } from '../data/prepare/advice';
import { prepare } from '../data/prepare/prepare';
import { readDatasets } from '../data/read';
import { quantile, sampleOf } from '../math/summary';
import { emptyCache, type MapCache, thresholdsOf } from '../neural/mapping/cache';
import { censorFor, PROCESSES } from '../processes';
import { periodOf, type Settings } from '../results/settings';
import { simulateDataset } from '../simulation/simulate';
import type { Handlers } from './job';
import { nextTask } from './next-task';
import type { DataMethods, Opened, Origin } from './protocol';
import { sourceOf } from './source';

async function datasetFrom(
  origin: Origin,
  onProgress: (share: number) => void,
): Promise<AnyDataset> {
  if ('simulation' in origin) return simulateDataset(origin.simulation);
  return prepare(
    await readDatasets(origin.files.map(sourceOf), origin.options, onProgress),
    origin.options,
  );
}

function typicalValues({ values }: Fields): [number, number] {
  const sample = sampleOf(values, 20_000).filter(Number.isFinite);
  return sample.length > 0 ? [quantile(sample, 0.005), quantile(sample, 0.995)] : [0, 1];
}

/** The time at which the field's mean is at its 90th percentile: partly censored, partly not. */
function notableTime(fields: Fields): number {
  const means = Array.from(
    { length: fields.count },
    (_, t) => summariseValues(sampleOf(fieldAt(fields, t), 500)).mean,
  );
  const order = [...means.keys()]
    .filter((t) => Number.isFinite(means[t]))
    .sort((a, b) => means[a] - means[b]);
  return order.at(Math.floor(0.9 * order.length)) ?? 0;
}

function describe(dataset: AnyDataset, origin: Origin): Opened {
  const { fields, ...info } = dataset;
  const advice = 'files' in origin ? adviceOn(dataset, origin.options) : [];
  const problem = problemWith(dataset);
  return {
    ...info,
    advice,
    typicalValues: typicalValues(fields),
    notableTime: notableTime(fields),
    problem,
    suggested:
      'stations' in dataset && 'files' in origin && !problem
        ? suggestedChoices(dataset, origin.options)
        : undefined,
  };
}

/** Set by `open`, before any method that needs it is called. */
export let held: { dataset: AnyDataset; origin: Origin };

/** The latest come last. Two are enough for a comparison. */
const caches = new Map<string, MapCache>();

export function cacheFor(settings: Settings): MapCache {
  const key = [settings.tau, settings.margins, settings.steps].join();
  const cache = caches.get(key) ?? emptyCache(periodOf(held.dataset, settings).fields);
  caches.delete(key);
  caches.set(key, cache);
  for (const old of [...caches.keys()].slice(0, -2)) caches.delete(old);
  return cache;
}

/** Into fresh maps, which work that was abandoned cannot reach. */
export function forgetSums(): void {
  for (const cache of caches.values()) cache.sums = new Map();
}

export const dataHandlers: Handlers<keyof DataMethods> = {
  async open(origin, { report }) {
    held = {
      origin,
      dataset: await datasetFrom(origin, (done) => report({ phase: 'Reading', done, total: 1 })),
    };
    return describe(held.dataset, origin);
  },
  field: (time) => fieldAt(held.dataset.fields, time).slice(),
  thresholds(settings) {
    const { fields } = periodOf(held.dataset, settings);
    const { model, tau, margins } = settings;
    if ('stations' in held.dataset || (PROCESSES[model].regional && margins !== 'ranks'))
      return censorFor(model, fields, tau, margins).thresholds;
    return thresholdsOf(cacheFor(settings), fields, settings, nextTask);
  },
};
