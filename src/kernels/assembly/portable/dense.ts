/** Dense layers. They work on whole groups of four rows, so both buffers must have room for that. */
import { Activation, Dense } from '../../layout';
import { ENDLESS } from './functions';
import {
  add,
  Address,
  all,
  allAt,
  div,
  exp,
  Four,
  fourAt,
  intAt,
  least,
  mad,
  most,
  setFour,
  sub,
} from './primitives';

function finish(at: Address, low: Four, high: Four, floor: Four): void {
  setFour(at, 0, most(low, floor));
  setFour(at, 4, most(high, floor));
}

function applySilu(output: Address, across: i32): void {
  for (let k = 0; k < 8; k++) {
    const at = output + (k >> 1) * across + 16 * (k & 1);
    const x = fourAt(at, 0);
    setFour(at, 0, div(x, add(all(1), inline.always(exp(sub(all(0), x))))));
  }
}

/** Four rows by one panel, which is as many sums as there are registers for. */
function applyBlock(layer: Address, input: Address, row: i32, column: i32, output: Address): void {
  const across = 4 * intAt(layer, Dense.Inputs);
  let weights = intAt(layer, Dense.Parameters) + (across + 4) * column;
  let a0 = fourAt(weights, 0);
  let b0 = a0;
  let c0 = a0;
  let d0 = a0;
  let a1 = fourAt(weights, 4);
  let b1 = a1;
  let c1 = a1;
  let d1 = a1;
  const end = input + across * (row + 1);
  for (let at = end - across; at < end; at += 4) {
    weights += 32;
    const low = fourAt(weights, 0);
    const high = fourAt(weights, 4);
    let x = allAt(at, 0);
    a0 = mad(x, low, a0);
    a1 = mad(x, high, a1);
    x = allAt(at + across, 0);
    b0 = mad(x, low, b0);
    b1 = mad(x, high, b1);
    x = allAt(at + 2 * across, 0);
    c0 = mad(x, low, c0);
    c1 = mad(x, high, c1);
    x = allAt(at + 3 * across, 0);
    d0 = mad(x, low, d0);
    d1 = mad(x, high, d1);
  }
  const activation = intAt(layer, Dense.Activation);
  const floor = all(<f32>(activation !== Activation.Relu) * -ENDLESS);
  const down = 4 * intAt(layer, Dense.Outputs);
  const corner = output + down * row + 4 * column;
  inline.always(finish(corner, a0, a1, floor));
  inline.always(finish(corner + down, b0, b1, floor));
  inline.always(finish(corner + 2 * down, c0, c1, floor));
  inline.always(finish(corner + 3 * down, d0, d1, floor));
  if (activation === Activation.Silu) applySilu(corner, down);
}

export function applyToRows(layer: Address, input: Address, rows: i32, output: Address): void {
  const outputs = intAt(layer, Dense.Outputs);
  for (let column = 0; column < outputs; column += 8)
    for (let row = 0; row < rows; row += 4)
      inline.always(applyBlock(layer, input, row, column, output));
}

/** An item is one panel for one of the `groups` of four rows. */
export function applyLayer(
  first: i32,
  end: i32,
  layer: Address,
  input: Address,
  groups: i32,
  output: Address,
): void {
  for (let item = first; item < end; item++)
    inline.always(applyBlock(layer, input, 4 * (item % groups), 8 * (item / groups), output));
}

/** An item is a row. `spans` holds each input's lowest values, then its highest, then its centres. */
export function centreInputs(
  first: i32,
  end: i32,
  input: Address,
  inputs: i32,
  spans: Address,
  output: Address,
): void {
  for (let row = first * inputs; row < end * inputs; row += inputs) {
    for (let k = 0; k < inputs; k += 4) {
      const inside = least(
        most(fourAt(input, row + k), fourAt(spans, k)),
        fourAt(spans, inputs + k),
      );
      setFour(output, row + k, sub(inside, fourAt(spans, 2 * inputs + k)));
    }
  }
}
