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

/** Each cell, and the one `dx` east and `dy` ≥ 0 north of it. */
export function couplesAt({ width, height }: GridSize, dx: number, dy: number): number[][] {
  const couples: number[][] = [];
  for (let y = 0; y + dy < height; y++) {
    for (let x = Math.max(0, -dx); x < Math.min(width, width - dx); x++)
      couples.push([y * width + x, (y + dy) * width + x + dx]);
  }
  return couples;
}

function copyRows(
  source: Float32Array,
  from: number,
  across: number,
  out: Float32Array,
  to: number,
  { width, height }: GridSize,
  length: number,
): void {
  for (let y = 0; y < height; y++) {
    for (let i = from + y * across, end = i + length, at = to + y * width; i < end; i++)
      out[at++] = source[i];
  }
}

/** `values` is where to put them. */
export function cropFields(
  fields: Fields,
  box: Box,
  values: Float32Array = new Float32Array(fields.count * cellCount(box)),
): Fields {
  const { width, height, count } = fields;
  for (let column = 0; column < box.width;) {
    const x = wrapIndex(box.x + column, width);
    const length = Math.min(box.width - column, width - x);
    for (let t = 0; t < count; t++) {
      copyRows(
        fields.values,
        (t * height + box.y) * width + x,
        width,
        values,
        t * cellCount(box) + column,
        box,
        length,
      );
    }
    column += length;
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
