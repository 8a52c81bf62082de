/**
 * Principal-component whitening of the features. They are nearly collinear, and much of what
 * tells the parameters apart lies in their small differences.
 */
import * as tf from '@tensorflow/tfjs-core';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { quickProduct } from './product';

export interface Whitening {
  low: Float32Array;
  high: Float32Array;
  centre: Float32Array;
  components: number;
  /** Features × components, applied to centred features. */
  matrix: Float32Array;
}

const CHUNK_ROWS = 4096;

function* chunksOf(features: Float32Array, width: number): Generator<Float32Array> {
  const length = CHUNK_ROWS * width;
  for (let at = 0; at < features.length; at += length) yield features.subarray(at, at + length);
}

function centred(chunk: Float32Array, centre: Float32Array): Float32Array {
  const [result, width] = [new Float32Array(chunk.length), centre.length];
  for (let at = 0; at < chunk.length; at += width) {
    for (let k = 0; k < width; k++) result[at + k] = chunk[at + k] - centre[k];
  }
  return result;
}

export interface WhiteningRecipe {
  /** Added to each eigenvalue of the correlation matrix, which damps the directions of least variance. */
  floor: number;
  /** Directions with a smaller eigenvalue are dropped. */
  smallest: number;
}

/** `features` has `width` columns. At `most` that many components are kept. */
export function fitWhitening(
  features: Float32Array,
  width: number,
  { floor, smallest }: WhiteningRecipe,
  most: number,
): Whitening {
  const rows = features.length / width;
  const low = features.slice(0, width);
  const high = low.slice();
  const totals = new Float64Array(width);
  for (let at = 0; at < features.length; at += width) {
    for (let k = 0; k < width; k++) {
      const value = features[at + k];
      totals[k] += value;
      if (value < low[k]) low[k] = value;
      if (value > high[k]) high[k] = value;
    }
  }
  const centre = Float32Array.from(totals, (total) => total / rows);

  const covariance = new Float64Array(width * width);
  for (const chunk of chunksOf(features, width)) {
    tf.tidy(() => {
      const block = tf.tensor2d(centred(chunk, centre), [chunk.length / width, width]);
      const products = tf.matMul(tf.transpose(block), block).dataSync();
      for (let i = 0; i < covariance.length; i++) covariance[i] += products[i] / rows;
    });
  }
  const scales = Array.from(centre, (_, k) => {
    const spread = Math.sqrt(covariance[k * width + k]);
    return spread > 1e-4 ? 1 / spread : 0;
  });
  const correlation = new Matrix(
    scales.map((first, i) => scales.map((second, j) => first * second * covariance[i * width + j])),
  );
  const eigen = new EigenvalueDecomposition(correlation, { assumeSymmetric: true });
  const kept = eigen.realEigenvalues
    .map((value, column) => ({ value, column }))
    .filter(({ value }) => value > smallest)
    .sort((a, b) => b.value - a.value)
    .slice(0, most);
  const matrix = Float32Array.from(
    scales.flatMap((scale, k) =>
      kept.map(
        ({ value, column }) =>
          (scale * eigen.eigenvectorMatrix.get(k, column)) / Math.sqrt(value + floor),
      ),
    ),
  );
  return { low, high, centre, components: kept.length, matrix };
}

export function whiten(features: Float32Array, whitening: Whitening): Float32Array {
  const width = whitening.centre.length;
  const result = new Float32Array((features.length / width) * whitening.components);
  let at = 0;
  for (const chunk of chunksOf(features, width)) {
    const product = quickProduct(centred(chunk, whitening.centre), whitening.matrix, width);
    result.set(product, at);
    at += product.length;
  }
  return result;
}
