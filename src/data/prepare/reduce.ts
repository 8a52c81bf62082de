/** Fewer cells or fewer fields. A block that is less than half observed is missing. */
import { mean, quantile } from '../../math/summary';
import { type AnyDataset, type Dataset, isDate } from '../dataset';
import { cellCount, fieldAt, takeFields } from '../fields';
import type { Preparation } from '../options';
import { Refusal, requireWhole } from '../refusal';

/** Means over squares of `factor` cells. Cells left over in the north and east are dropped. */
export function coarsened(dataset: Dataset, factor: number): Dataset {
  const { grid, fields } = dataset;
  requireWhole('The coarsening factor', factor, 1, Math.min(fields.width, fields.height));
  const [x, y] = [grid.x, grid.y].map((axis) =>
    Float64Array.from({ length: Math.floor(axis.length / factor) }, (_, i) =>
      Number(mean(axis.subarray(i * factor, (i + 1) * factor)).toPrecision(12)),
    ),
  );
  const cells = x.length * y.length;
  const cornerOf = (cell: number): number =>
    factor * (Math.floor(cell / x.length) * fields.width + (cell % x.length));
  const values = new Float32Array(cells * fields.count).map((_, i) => {
    const corner = Math.floor(i / cells) * cellCount(fields) + cornerOf(i % cells);
    let [sum, count] = [0, 0];
    for (let k = 0; k < factor * factor; k++) {
      const value = fields.values[corner + Math.floor(k / factor) * fields.width + (k % factor)];
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
    }
    return 2 * count >= factor * factor ? sum / count : NaN;
  });
  const middles = (coordinate: Float32Array): Float32Array =>
    new Float32Array(cells).map(
      (_, cell) => coordinate[cornerOf(cell) + (factor >> 1) * (fields.width + 1)],
    );
  const lonLat = grid.lonLat && { lon: middles(grid.lonLat.lon), lat: middles(grid.lonLat.lat) };
  const wraps = grid.wraps && fields.width % factor === 0;
  return {
    ...dataset,
    grid: { ...grid, x, y, wraps, lonLat },
    fields: { ...fields, width: x.length, height: y.length, values },
  };
}

function blocksOf(
  times: string[],
  size: NonNullable<Preparation['blockMaxima']>,
): { label: string; steps: number[] }[] {
  if (typeof size === 'number') {
    requireWhole('The length of a block', size, 1, times.length);
    return Array.from({ length: Math.floor(times.length / size) }, (_, b) => ({
      label: times[b * size],
      steps: Array.from({ length: size }, (_, i) => b * size + i),
    }));
  }
  const length = size === 'year' ? 4 : 7;
  if (!isDate(times[0]) || times[0].length < length)
    throw new Refusal(
      `The data have no dates to group by ${size}, so give a block’s length in steps.`,
    );
  const groups = new Map<string, number[]>();
  times.forEach((time, t) => {
    const label = time.slice(0, length);
    if (!groups.get(label)?.push(t)) groups.set(label, [t]);
  });
  return Array.from(groups, ([label, steps]) => ({ label, steps }));
}

export function blockMaxima(
  dataset: AnyDataset,
  size: NonNullable<Preparation['blockMaxima']>,
): AnyDataset {
  const { fields } = dataset;
  const all = blocksOf(dataset.times, size);
  const needed =
    quantile(
      Float64Array.from(all, ({ steps }) => steps.length),
      0.5,
    ) / 2;
  const blocks = all.filter(({ steps }) => steps.length >= needed);
  const maxima = {
    ...fields,
    count: blocks.length,
    values: new Float32Array(blocks.length * cellCount(fields)).fill(-Infinity),
  };
  blocks.forEach(({ steps }, b) => {
    const [largest, counts] = [fieldAt(maxima, b), new Int32Array(cellCount(fields))];
    for (const t of steps) {
      fieldAt(fields, t).forEach((value, site) => {
        if (!Number.isNaN(value)) counts[site]++;
        if (value > largest[site]) largest[site] = value;
      });
    }
    counts.forEach((count, site) => count >= needed || (largest[site] = NaN));
  });
  return { ...dataset, fields: maxima, times: blocks.map(({ label }) => label) };
}

export function thinned(dataset: AnyDataset, every: number): AnyDataset {
  requireWhole('The thinning step', every, 1, dataset.times.length);
  const kept = Int32Array.from(dataset.times.keys()).filter((t) => t % every === 0);
  return {
    ...dataset,
    fields: takeFields(dataset.fields, kept),
    times: Array.from(kept, (t) => dataset.times[t]),
  };
}
