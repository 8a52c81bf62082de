/** Gaussian random fields, by factorising their covariance. */
import type { GridSize } from '../data/fields';
import type { Points } from '../data/points';
import type { CholeskyFactor } from '../math/cholesky';
import { Random } from '../math/random';
import type { MatrixProduct } from './process';

function byPair(
  { x, y }: Points,
  atLag: (dx: number, dy: number) => number,
): (i: number, j: number) => number {
  const { length } = x;
  const table = new Float64Array(length * length);
  for (let i = 0; i < length; i++) {
    for (let j = 0; j <= i; j++)
      table[i * length + j] = table[j * length + i] = atLag(x[i] - x[j], y[i] - y[j]);
  }
  return (i, j) => table[i * length + j];
}

/** A function of two sites that depends only on their lag, computed once per lag. */
export function byLag(
  { width, height }: GridSize,
  atLag: (dx: number, dy: number) => number,
  points?: Points,
): (i: number, j: number) => number {
  if (points) return byPair(points, atLag);
  const stride = 2 * width - 1;
  const origin = (height - 1) * stride + width - 1;
  const table = new Float64Array(2 * origin + 1);
  for (let dy = 0; dy < height; dy++) {
    for (let dx = dy === 0 ? 0 : 1 - width; dx < width; dx++) {
      table[origin + dy * stride + dx] = table[origin - dy * stride - dx] = atLag(dx, dy);
    }
  }
  const offsets = Int32Array.from(
    { length: width * height },
    (_, site) => Math.floor(site / width) * stride + (site % width),
  );
  return (i, j) => table[origin + offsets[i] - offsets[j]];
}

let stock: Float32Array | undefined;
const RUN = 4099;

/** Runs cut at random from a fixed stock of normals, since drawing them costs as much as the rest. */
function recycledNormals(length: number, random: Random): Float32Array {
  if (!stock) {
    const source = new Random(0, 'stock');
    stock = new Float32Array(2 ** 23).map(() => source.normal());
  }
  const normals = new Float32Array(length);
  for (let at = 0; at < length; at += RUN) {
    const start = random.index(stock.length - RUN);
    normals.set(stock.subarray(start, start + Math.min(RUN, length - at)), at);
  }
  return normals;
}

/** `count` independent fields, one after the other, with sites in the covariance's own order. */
export function drawGaussianFields(
  factor: CholeskyFactor,
  count: number,
  random: Random,
  shortcut?: MatrixProduct,
): Float32Array {
  const { size, rank, order, lower } = factor;
  if (shortcut) {
    const transposed = new Float32Array(rank * size);
    for (let k = 0; k < size; k++) {
      const length = Math.min(k + 1, rank);
      for (let j = 0; j < length; j++) transposed[j * size + order[k]] = lower[k * size + j];
    }
    return shortcut(recycledNormals(count * rank, random), transposed, rank);
  }
  const fields = new Float32Array((count + 3) * size);
  // Four fields at a time share each pass over the factor.
  const noise = new Float64Array(4 * rank);
  for (let t = 0; t < count; t += 4) {
    for (let j = 0; j < noise.length; j++) noise[j] = random.normal();
    for (let k = 0; k < size; k++) {
      const length = Math.min(k + 1, rank);
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let j = 0; j < length; j++) {
        const weight = lower[k * size + j];
        a += weight * noise[4 * j];
        b += weight * noise[4 * j + 1];
        c += weight * noise[4 * j + 2];
        d += weight * noise[4 * j + 3];
      }
      const at = t * size + order[k];
      fields[at] = a;
      fields[at + size] = b;
      fields[at + 2 * size] = c;
      fields[at + 3 * size] = d;
    }
  }
  return fields.subarray(0, count * size);
}
