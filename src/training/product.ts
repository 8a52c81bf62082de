import * as tf from '@tensorflow/tfjs-core';
import type { MatrixProduct } from '../processes/process';

/** A single-precision matrix product on the WASM backend, several times faster than a loop. */
export const quickProduct: MatrixProduct = (left, right, inner) => {
  const product = tf.tidy(() =>
    tf.matMul(
      tf.tensor2d(left, [left.length / inner, inner]),
      tf.tensor2d(right, [inner, right.length / inner]),
    ),
  );
  // Read outside tidy, which would search every element of a returned array for tensors.
  const values = product.dataSync<'float32'>();
  product.dispose();
  return values;
};
