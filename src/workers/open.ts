/** Reads or simulates a worker's data set. */
import { problemWith } from '../analysis/settings';
import { simulateDataset } from '../analysis/simulation';
import { type AnyDataset, summariseValues } from '../data/dataset';
import { fieldAt, type Fields } from '../data/fields';
import { adviceOn } from '../data/prepare/advice';
import { prepare } from '../data/prepare/prepare';
import { readDatasets } from '../data/read';
import { Refusal } from '../data/refusal';
import type { ByteSource } from '../data/source';
import { quantile } from '../math/summary';
import type { Opened, Origin } from './protocol';

/** Exists only in workers, so the DOM's types lack it. */
declare const FileReaderSync: new () => { readAsArrayBuffer: (blob: Blob) => ArrayBuffer };

function sourceOf(file: File): ByteSource {
  const reader = new FileReaderSync();
  const read = (offset: number, length: number): Uint8Array => {
    try {
      return new Uint8Array(reader.readAsArrayBuffer(file.slice(offset, offset + length)));
    } catch (cause) {
      throw new Refusal('it is a folder, or has been moved or changed since it was chosen', {
        cause,
      });
    }
  };
  return { name: file.name, size: file.size, read };
}

export async function datasetFrom(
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
  // An irrational stride cannot fall into step with the grid.
  const sample = Float32Array.from(
    { length: 100_000 },
    (_, i) => values[Math.floor(((i * Math.SQRT2) % 1) * values.length)],
  ).filter(Number.isFinite);
  return sample.length > 0 ? [quantile(sample, 0.005), quantile(sample, 0.995)] : [0, 1];
}

/** The time at which the field's mean is at its 90th percentile: partly censored, partly not. */
function notableTime(fields: Fields): number {
  const means = Array.from(
    { length: fields.count },
    (_, t) => summariseValues(fieldAt(fields, t)).mean,
  );
  const order = [...means.keys()]
    .filter((t) => Number.isFinite(means[t]))
    .sort((a, b) => means[a] - means[b]);
  return order.at(Math.floor(0.9 * order.length)) ?? 0;
}

export function describe(dataset: AnyDataset, origin: Origin): Opened {
  const { fields, ...info } = dataset;
  const advice = 'files' in origin ? adviceOn(dataset, origin.options) : [];
  return {
    ...info,
    advice,
    typicalValues: typicalValues(fields),
    notableTime: notableTime(fields),
    problem: problemWith(dataset),
  };
}
