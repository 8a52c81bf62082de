/** How long Cancel can take: the longest wait between two checkpoints of each method, on large data. */
import { dataFrom } from '../api/data';
import { fitData } from '../api/fit';
import {
  type AnyDataset,
  type Dataset,
  sitesOf,
  type StationDataset,
  stepLabels,
  type Held,
} from '../data/dataset';
import { cellCount } from '../data/fields';
import { Refusal } from '../data/refusal';
import { inlineJob } from '../jobs/executor';
import { Random } from '../math/random';
import { METHODS } from '../methods';
import type { Method } from '../methods/method';
import type { Weights } from '../neural/loading';
import { DEFAULT_SIMULATION } from '../simulation/settings';
import { simulateDataset } from '../simulation/simulate';
import { rounded, type StudyOptions } from '../trials/trial';

/** A run is stopped after this long, since some would take hours. */
const PATIENCE_SECONDS = 20;

/** Gaussian fields are quick to simulate, and one in fifty of the values is missing, for EM. */
function gridOf(side: number, count: number, seed: number): Held<Dataset> {
  const tile = simulateDataset({
    ...DEFAULT_SIMULATION,
    model: 'gaussian',
    width: side,
    height: side,
    count: Math.min(count, 2000),
    seed,
  });
  const random = new Random(seed, 'gaps');
  const { values: repeated } = tile.fields;
  const values = new Float32Array(side * side * count).map((_, i) =>
    random.uniform() < 0.02 ? NaN : repeated[i % repeated.length] + 1e-3 * random.uniform(),
  );
  return { ...tile, times: stepLabels(count), fields: { ...tile.fields, count, values } };
}

function asStations({ grid, fields, ...info }: Held<Dataset>): StationDataset {
  const { positionOf } = sitesOf({ grid });
  const sites = [...Array(cellCount(fields)).keys()];
  const [x, y] = [0, 1].map((axis) => Float64Array.from(sites, (site) => positionOf(site)[axis]));
  return {
    ...info,
    stations: { ids: sites.map(String), x, y, geographic: false, unit: grid.unit },
    fields: { ...fields, width: sites.length, height: 1 },
  };
}

async function longestWait(
  dataset: AnyDataset,
  { id: method, seriesModel, joint }: Method,
  weights: Weights,
  { seed, checkpoint }: StudyOptions,
): Promise<object | undefined> {
  const [data, start] = [dataFrom(dataset), performance.now()];
  let [last, longest, finished] = [start, 0, true];
  const tick = (): void => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const job = inlineJob(async (progress) => {
    tick();
    finished = last - start < 1000 * PATIENCE_SECONDS;
    if (!finished) throw new Refusal('Enough has been seen.');
    await checkpoint(progress);
  });
  const { positionOf } = sitesOf(dataset);
  const cells = joint && Array.from({ length: joint.sites[1] }, (_, site) => positionOf(site));
  const options = seriesModel ? { at: positionOf(0) } : { cells };
  try {
    await fitData(data, { method, given: {}, options, seed }, { ...job, weights });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // These data are beyond the method's limits.
    if (finished) return undefined;
  }
  tick();
  return {
    finished,
    seconds: rounded((last - start) / 1000),
    longestWaitSeconds: rounded(longest / 1000),
  };
}

/** The side of a grid, and its fields. */
const SIZES = [
  [20, 300],
  [24, 1700],
  [20, 20_000],
  [40, 10_000],
  [64, 20_000],
];

/** With `fields`, only that many on the smallest grid. */
export async function* cancelStudy(
  options: StudyOptions,
  weights: Weights,
  { methods = METHODS, fields }: { methods?: readonly Method[]; fields?: number },
): AsyncGenerator<object, void> {
  for (const [side, count] of fields ? [[SIZES[0][0], fields]] : SIZES) {
    const grid = gridOf(side, count, options.seed);
    for (const dataset of [grid, asStations(grid)]) {
      for (const method of methods) {
        const line = await longestWait(dataset, method, weights, options);
        if (line)
          yield {
            method: method.id,
            layout: sitesOf(dataset).kind,
            sites: side * side,
            fields: count,
            ...line,
          };
      }
    }
  }
}
