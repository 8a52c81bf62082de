/** Replicated fields on a grid, without coordinates: what the statistics work on. */
import type { Random } from '../math/random';
import { clamp } from '../math/summary';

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

/** Fields too large for one array, kept in square blocks in memory or on a disk. */
export interface TiledFields extends FieldsShape {
  /** Blocks are numbered from the south-west, row by row. Those in the north and east may be smaller. */
  side: number;
  /** One block's values in `count` fields from `first`. They are good until the next read. */
  read: (block: number, first: number, count: number) => Float32Array;
}

export type AnyFields = Fields | TiledFields;

/** Large enough to share work between windows, small enough to show and cancel soon. */
export const blockSideFor = (fields: number): number => (fields > 4000 ? 16 : 32);

/** Squares that cover a grid, with every inner edge `shift` cells further west or south than a multiple of `side`. */
export function tilesOver({ width, height }: GridSize, side: number, shift: number = 0): Box[] {
  const spans = (length: number): number[][] =>
    Array.from({ length: Math.ceil((length + (shift % side)) / side) }, (_, i) =>
      [i, i + 1].map((edge) => clamp(edge * side - (shift % side), 0, length)),
    );
  return spans(height).flatMap(([y, top]) =>
    spans(width).map(([x, right]) => ({ x, y, width: right - x, height: top - y })),
  );
}

export function overlapOf(a: Box, b: Box): Box | undefined {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const [width, height] = [
    Math.min(a.x + a.width, b.x + b.width) - x,
    Math.min(a.y + a.height, b.y + b.height) - y,
  ];
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/** The blocks that reach into a box inside the grid, each with its number. */
export function blocksIn(
  { width, height, side }: Omit<TiledFields, 'read' | 'count'>,
  box: Box,
): [number, Box][] {
  const blocks: [number, Box][] = [];
  for (let y = box.y - (box.y % side); y < box.y + box.height; y += side) {
    for (let x = box.x - (box.x % side); x < box.x + box.width; x += side)
      blocks.push([
        (y / side) * Math.ceil(width / side) + x / side,
        { x, y, width: Math.min(side, width - x), height: Math.min(side, height - y) },
      ]);
  }
  return blocks;
}

/** A view for each row would cost more than the copy. */
function copyRow(
  source: Float32Array,
  first: number,
  out: Float32Array,
  place: number,
  length: number,
): void {
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    out[place + i] = source[first + i];
    out[place + i + 1] = source[first + i + 1];
    out[place + i + 2] = source[first + i + 2];
    out[place + i + 3] = source[first + i + 3];
  }
  for (; i < length; i++) out[place + i] = source[first + i];
}

/** Copies the cells that two arrays of `count` fields share, each of which covers a box. */
export function copyOverlap(
  source: Float32Array,
  from: Box,
  out: Float32Array,
  to: Box,
  count: number,
): void {
  const shared = overlapOf(from, to);
  if (!shared) return;
  if (cellCount(shared) === cellCount(from) && cellCount(shared) === cellCount(to))
    return out.set(source.subarray(0, count * cellCount(to)));
  const { x, y, width, height } = shared;
  for (let t = 0; t < count; t++) {
    let first = (t * from.height + y - from.y) * from.width + x - from.x;
    let place = (t * to.height + y - to.y) * to.width + x - to.x;
    for (let row = 0; row < height; row++, first += from.width, place += to.width)
      copyRow(source, first, out, place, width);
  }
}

/** `values` is where to put them. */
export function cropFields(
  fields: AnyFields,
  box: Box,
  values: Float32Array = new Float32Array(fields.count * cellCount(box)),
): Fields {
  const [{ width, count }, grid] = [fields, wholeGrid(fields)];
  for (let turn = Math.floor(box.x / width); turn * width < box.x + box.width; turn++) {
    const turned = { ...box, x: box.x - turn * width };
    if ('values' in fields) copyOverlap(fields.values, grid, values, turned, count);
    else
      for (const [block, from] of blocksIn(fields, overlapOf(grid, turned) ?? turned))
        copyOverlap(fields.read(block, 0, count), from, values, turned, count);
  }
  return { width: box.width, height: box.height, count, values };
}

export const pasteFields = (piece: Fields, fields: Fields, box: Box): void =>
  copyOverlap(piece.values, box, fields.values, wholeGrid(fields), fields.count);

/** `count` of them from `first`, without a copy. */
export function fieldsFrom<Kind extends AnyFields>(
  fields: Kind,
  first: number,
  count: number,
): Kind {
  if ('values' in fields)
    return {
      ...fields,
      count,
      values: fields.values.subarray(
        first * cellCount(fields),
        (first + count) * cellCount(fields),
      ),
    };
  const read: TiledFields['read'] = (block, from, length) =>
    fields.read(block, first + from, length);
  return { ...fields, count, read };
}

/** A view of field `t`, or a copy if the fields are tiled. */
export function fieldAt(fields: AnyFields, t: number): Float32Array {
  if ('values' in fields)
    return fields.values.subarray(t * cellCount(fields), (t + 1) * cellCount(fields));
  return cropFields(fieldsFrom(fields, t, 1), wholeGrid(fields)).values;
}

/** Every site's whole record, a block at a time. Each is good until the next. */
export function* piecesOf(fields: AnyFields): Generator<Fields, void, undefined> {
  if ('values' in fields) return yield fields;
  const { count } = fields;
  for (const [block, { width, height }] of blocksIn(fields, wholeGrid(fields)))
    yield { width, height, count, values: fields.read(block, 0, count) };
}

/** As one row. */
export function takeSites(fields: AnyFields, sites: readonly number[]): Fields {
  const { width, count } = fields;
  const taken = new Float32Array(sites.length * count);
  if ('values' in fields) {
    const [{ values }, all] = [fields, fields.values.length / count];
    for (let t = 0, at = 0; t < count; t++)
      for (const site of sites) taken[at++] = values[t * all + site];
  } else {
    sites.forEach((site, k) => {
      const { values } = cropFields(fields, {
        x: site % width,
        y: Math.floor(site / width),
        width: 1,
        height: 1,
      });
      for (let t = 0; t < count; t++) taken[t * sites.length + k] = values[t];
    });
  }
  return { width: sites.length, height: 1, count, values: taken };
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
