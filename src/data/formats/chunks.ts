/** Arrays that are stored in chunks, and boxes that are read from them. */
import { type NumberArray, product, stridesOf } from '../cf/container';

/** How many chunks reach into a box along each dimension. */
export const spansOf = (start: number[], count: number[], chunks: number[]): number[] =>
  start.map(
    (first, d) => Math.ceil((first + count[d]) / chunks[d]) - Math.floor(first / chunks[d]),
  );

/** The index of the first value of each of those chunks. */
export function originsIn(start: number[], count: number[], chunks: number[]): number[][] {
  const spans = spansOf(start, count, chunks);
  const strides = stridesOf(spans);
  return Array.from({ length: product(spans) }, (_, at) =>
    start.map(
      (first, d) =>
        chunks[d] * (Math.floor(first / chunks[d]) + (Math.floor(at / strides[d]) % spans[d])),
    ),
  );
}

export interface Chunk {
  values: NumberArray;
  origin: number[];
  shape: number[];
  stride: number[];
}

/** Copies what the chunk has of the box, whose last dimension is fastest. */
export function copyChunk(
  { values, origin, shape, stride }: Chunk,
  box: NumberArray,
  start: number[],
  count: number[],
): void {
  const strides = stridesOf(count);
  const copy = (d: number, from: number, to: number): void => {
    if (d === count.length) return void (box[to] = values[from]);
    const first = Math.max(start[d], origin[d]);
    const length = Math.min(start[d] + count[d], origin[d] + shape[d]) - first;
    const [here, there] = [
      from + (first - origin[d]) * stride[d],
      to + (first - start[d]) * strides[d],
    ];
    if (d === count.length - 1 && stride[d] === 1)
      box.set(values.subarray(here, here + length), there);
    else for (let i = 0; i < length; i++) copy(d + 1, here + i * stride[d], there + i * strides[d]);
  };
  copy(0, 0, 0);
}
