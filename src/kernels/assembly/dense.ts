/**
 * A dense layer. Rows of inputs are padded to a multiple of 4 and of outputs to one of 8. The
 * parameters are packed in panels of 8 outputs: their biases, then their weights for each input.
 */
import { add, all, div, exp, least, mad, most, sub } from './simd';

enum Activation {
  Relu,
  Silu,
}

function silu(x: v128): v128 {
  return div(x, add(all(1), inline.always(exp(f32x4.neg(x)))));
}

function finish(at: usize, low: v128, high: v128, floor: v128): void {
  v128.store(at, most(low, floor));
  v128.store(at, most(high, floor), 16);
}

/** Four rows by one panel, which is as many sums as there are registers for. */
function block(
  input: usize,
  across: usize,
  panel: usize,
  output: usize,
  outputAcross: usize,
  floor: v128,
): void {
  let a0 = v128.load(panel),
    b0 = a0,
    c0 = a0,
    d0 = a0;
  let a1 = v128.load(panel, 16),
    b1 = a1,
    c1 = a1,
    d1 = a1;
  const end = input + across;
  for (
    let a = input, b = a + across, c = b + across, d = c + across, w = panel + 32;
    a < end;
    a += 4, b += 4, c += 4, d += 4, w += 32
  ) {
    const low = v128.load(w);
    const high = v128.load(w, 16);
    let x = v128.load32_splat(a);
    a0 = mad(x, low, a0);
    a1 = mad(x, high, a1);
    x = v128.load32_splat(b);
    b0 = mad(x, low, b0);
    b1 = mad(x, high, b1);
    x = v128.load32_splat(c);
    c0 = mad(x, low, c0);
    c1 = mad(x, high, c1);
    x = v128.load32_splat(d);
    d0 = mad(x, low, d0);
    d1 = mad(x, high, d1);
  }
  inline.always(finish(output, a0, a1, floor));
  inline.always(finish(output + outputAcross, b0, b1, floor));
  inline.always(finish(output + 2 * outputAcross, c0, c1, floor));
  inline.always(finish(output + 3 * outputAcross, d0, d1, floor));
}

/** Works on whole groups of four rows, so both buffers must have room for that. */
export function dense(
  input: usize,
  rows: i32,
  inputs: i32,
  parameters: usize,
  outputs: i32,
  activation: i32,
  output: usize,
): void {
  const floor = all(activation === Activation.Relu ? 0 : -Infinity);
  for (let column = 0; column < outputs; column += 8) {
    const panel = parameters + 4 * (inputs + 1) * column;
    for (let row = 0; row < rows; row += 4)
      inline.always(
        block(
          input + 4 * inputs * row,
          4 * inputs,
          panel,
          output + 4 * (outputs * row + column),
          4 * outputs,
          floor,
        ),
      );
  }
  if (activation !== Activation.Silu) return;
  for (let at = output, end = output + 4 * rows * outputs; at < end; at += 16)
    v128.store(at, inline.always(silu(v128.load(at))));
}

/** In place. `spans` holds each input's lowest values, then its highest, then its centres. */
export function centreInputs(input: usize, rows: i32, inputs: i32, spans: usize): void {
  const across: usize = 4 * inputs;
  for (let row = input; row < input + across * rows; row += across) {
    for (let k: usize = 0; k < across; k += 16) {
      const inside = least(
        most(v128.load(row + k), v128.load(spans + k)),
        v128.load(spans + across + k),
      );
      v128.store(row + k, sub(inside, v128.load(spans + 2 * across + k)));
    }
  }
}
