/** Fewer cells or fewer fields. A block that is less than half observed is missing. */
import { mean, quantile } from '../../math/summary';
import { isDate } from '../dataset';
import { cellCount, fieldAt, type Fields, type GridSize } from '../fields';
import { type Grid, sizeOf } from '../grid';
import type { Preparation } from '../options';
import { Refusal, requireWhole } from '../refusal';

/** The first cell of each square of `factor` cells. Cells left over in the north and east are dropped. */
function cornersOf({ width, height }: GridSize, factor: number): Int32Array {
  const across = Math.floor(width / factor);
  return new Int32Array(across * Math.floor(height / factor)).map(
    (_, cell) => factor * (Math.floor(cell / across) * width + (cell % across)),
  );
}

export function coarsenedGrid(grid: Grid, factor: number): Grid {
  const size = sizeOf(grid);
  requireWhole('The coarsening factor', factor, 1, Math.min(size.width, size.height));
  const [x, y] = [grid.x, grid.y].map((axis) =>
    Float64Array.from({ length: Math.floor(axis.length / factor) }, (_, i) =>
      Number(mean(axis.subarray(i * factor, (i + 1) * factor)).toPrecision(12)),
    ),
  );
  const middles = (coordinate: Float32Array): Float32Array =>
    Float32Array.from(
      cornersOf(size, factor),
      (corner) => coordinate[corner + (factor >> 1) * (size.width + 1)],
    );
  const lonLat = grid.lonLat && { lon: middles(grid.lonLat.lon), lat: middles(grid.lonLat.lat) };
  return { ...grid, x, y, wraps: grid.wraps && size.width % factor === 0, lonLat };
}

/** Means over those squares. */
export function coarsened(fields: Fields, factor: number): Fields {
  const corners = cornersOf(fields, factor);
  const values = new Float32Array(corners.length * fields.count).map((_, i) => {
    const corner = Math.floor(i / corners.length) * cellCount(fields) + corners[i % corners.length];
    let [sum, count] = [0, 0];
    for (let k = 0; k < factor * factor; k++) {
      const value = fields.values[corner + Math.floor(k / factor) * fields.width + (k % factor)];
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
    }
    return 2 * count >= factor * factor ? sum / count : NaN;
  });
  return {
    width: Math.floor(fields.width / factor),
    height: Math.floor(fields.height / factor),
    count: fields.count,
    values,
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

/** The blocks of steps that get a maximum, and how many values one needs. */
export interface MaximaPlan {
  blocks: ReturnType<typeof blocksOf>;
  needed: number;
}

export function planMaxima(
  times: string[],
  size: NonNullable<Preparation['blockMaxima']>,
): MaximaPlan {
  const all = blocksOf(times, size);
  const needed =
    quantile(
      Float64Array.from(all, ({ steps }) => steps.length),
      0.5,
    ) / 2;
  return { blocks: all.filter(({ steps }) => steps.length >= needed), needed };
}

export function blockMaxima(fields: Fields, { blocks, needed }: MaximaPlan): Fields {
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
  return maxima;
}

/** The steps that are kept. */
export function planThinning(count: number, every: number): Int32Array {
  requireWhole('The thinning step', every, 1, count);
  return new Int32Array(Math.ceil(count / every)).map((_, i) => i * every);
}
