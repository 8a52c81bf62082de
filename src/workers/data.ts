/** A worker's data set: reading or simulating it, and the calls that look at it. */
import { type Data, openData, problemWith, simulateData, thresholdsIn } from '../api/data';
import { Question, summariseValues } from '../data/dataset';
import { fieldAt, type Fields, type AnyFields, cellCount, takeSites } from '../data/fields';
import { type Checkpoint, pauseIn } from '../jobs/checkpoint';
import type { Job } from '../jobs/executor';
import { quantile, sampleOf } from '../math/summary';
import { suitableWindow } from '../regions/windows';
import { browserExecutor } from './browser-pool';
import type { CallContext, Handlers } from './handlers';
import type { DataCalls, Opened } from './protocol';
import { sourceOf } from './source';
import { browserSpill } from './spill';

/** A few sites' records, or the fields themselves where looking at them all is cheap. */
function sampled(fields: AnyFields): Fields {
  if ('values' in fields) return fields;
  return takeSites(
    fields,
    Array.from({ length: 100 }, (_, i) => Math.floor(((i * Math.SQRT2) % 1) * cellCount(fields))),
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
    (_, t) => summariseValues([{ values: sampleOf(fieldAt(fields, t), 500) }]).mean,
  );
  const order = [...means.keys()]
    .filter((t) => Number.isFinite(means[t]))
    .sort((a, b) => means[a] - means[b]);
  return order.at(Math.floor(0.9 * order.length)) ?? 0;
}

async function describe(data: Data, checkpoint: Checkpoint): Promise<Opened> {
  const { fields, ...info } = data.dataset;
  const sample = sampled(fields);
  const problem = await problemWith(data, checkpoint);
  return {
    ...info,
    advice: data.advice,
    typicalValues: typicalValues(sample),
    notableTime: notableTime(sample),
    problem,
    window: 'grid' in data.dataset ? suitableWindow(data.dataset) : undefined,
    suggested: problem
      ? undefined
      : await data.analyser.suggest({}, pauseIn(checkpoint, 'Ranking')),
  };
}

export const jobOf = ({ checkpoint, signal }: CallContext): Job => ({
  checkpoint,
  executorFor: (threads) => browserExecutor(threads, signal),
});

/** Set by `open`, before any call that needs it is made. */
export let held: Data;

export const dataHandlers: Handlers<keyof DataCalls> = {
  async open(origin, call) {
    held =
      'simulation' in origin
        ? simulateData(origin.simulation)
        : await openData(origin.files.map(sourceOf), origin.options, {
            ...jobOf(call),
            spill: browserSpill,
          });
    const { table } = held.dataset;
    if ('files' in origin && origin.review && table && !table.plain)
      throw new Question('', { topic: 'table', table });
    return describe(held, call.checkpoint);
  },
  field: (time) => fieldAt(held.dataset.fields, time).slice(),
  thresholds: (settings, call) => thresholdsIn(held, settings, jobOf(call)),
};
