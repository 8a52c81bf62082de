/** Replicated fields on a grid, without coordinates: what the statistics work on. */
import type { Random } from '../math/random';

export interface GridSize {
  width: number;
  height: number;
}

export interface FieldsShape extends GridSize {
  /** The number of fields, m in the paper. */
  count: number;
}

export interface Fields extends FieldsShape {
  /** values[(t · height + y) · width + x], with x eastward and y northward. NaN where missing. */
  values: Float32Array;
}

/** A rectangle of cells. On a grid that circles the globe, x may run past either edge. */
export interface Box extends GridSize {
  x: number;
  y: number;
}

export const cellCount = (size: GridSize): number => size.width * size.height;

export const wholeGrid = ({ width, height }: GridSize): Box => ({ x: 0, y: 0, width, height });

export const wrapIndex = (index: number, length: number): number =>
  ((index % length) + length) % length;

/** The grid's index of each cell of `box`, row by row. */
export function sitesIn(box: Box, grid: GridSize): Int32Array {
  const sites = new Int32Array(cellCount(box));
  for (let y = 0; y < box.height; y++) {
    for (let x = 0; x < box.width; x++) {
      sites[y * box.width + x] = (box.y + y) * grid.width + wrapIndex(box.x + x, grid.width);
    }
  }
  return sites;
}

export function cropFields(fields: Fields, box: Box): Fields {
  const sites = sitesIn(box, fields);
  const [cells, source] = [cellCount(fields), fields.values];
  const values = new Float32Array(fields.count * sites.length);
  for (let from = 0, to = 0; to < values.length; from += cells) {
    for (let i = 0; i < sites.length; i++) values[to++] = source[from + sites[i]];
  }
  return { width: box.width, height: box.height, count: fields.count, values };
}

/** A view of field `t`. */
export function fieldAt(fields: Fields, t: number): Float32Array {
  return fields.values.subarray(t * cellCount(fields), (t + 1) * cellCount(fields));
}

/** The fields `chosen`, in that order and with repeats. */
export function takeFields(fields: Fields, chosen: Int32Array): Fields {
  const values = new Float32Array(chosen.length * cellCount(fields));
  chosen.forEach((t, i) => values.set(fieldAt(fields, t), i * cellCount(fields)));
  return { ...fields, count: chosen.length, values };
}

export function shuffleFields(fields: Fields, random: Random): Fields {
  const order = new Int32Array(fields.count);
  for (let t = 0; t < order.length; t++) {
    const place = random.index(t + 1);
    order[t] = order[place];
    order[place] = t;
  }
  return takeFields(fields, order);
}
