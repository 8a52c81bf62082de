/**
 * Stacks of dense layers, in our own kernel. For layers this small it is over twice as fast as the WASM
 * backend of TensorFlow.js, and on a GPU it works in the same buffer as the rest.
 */
import { Dense } from '../kernels/layout';
import { type Address, type Machine, putLasting, roundUp } from '../kernels/machine';

/** In the kernel's order. */
export const ACTIVATIONS = ['relu', 'silu', 'none'] as const;
export type Activation = (typeof ACTIVATIONS)[number];

export interface Layer {
  activation: Activation;
  /** inputs × outputs, by rows. */
  weights: Float32Array;
  bias: Float32Array;
}

export const inputsOf = (layer: Layer): number => layer.weights.length / layer.bias.length;

/** The lengths of rows, with their padding. */
export const paddedInputs = (count: number): number => roundUp(count, 4);
export const paddedOutputs = (count: number): number => roundUp(count, 8);

function panelsOf({ weights, bias }: Layer, inputs: number): Float32Array {
  const parameters = new Float32Array((inputs + 1) * paddedOutputs(bias.length));
  for (let j = 0; j < bias.length; j++) {
    const first = (j - (j % 8)) * (inputs + 1) + (j % 8);
    parameters[first] = bias[j];
    for (let i = 0, from = j; from < weights.length; i++, from += bias.length)
      parameters[first + 8 * (i + 1)] = weights[from];
  }
  return parameters;
}

const packed = new WeakMap<readonly Layer[], Float32Array[]>();

/** Rows at a time on a processor: few enough that they stay in its cache from layer to layer. */
export const CHUNK_ROWS = 96;

export interface Stack {
  /** The address of a `Dense` for each layer. */
  layers: Address;
  /** The padded lengths of a row of inputs, and of each layer's outputs. */
  widths: number[];
}

/** For the length of the machine's current scope. `layers` must never change afterwards. */
export function putStack(machine: Machine, layers: readonly Layer[]): Stack {
  const widths = [
    paddedInputs(inputsOf(layers[0])),
    ...layers.map(({ bias }) => paddedOutputs(bias.length)),
  ];
  const panels = packed.get(layers) ?? layers.map((layer, i) => panelsOf(layer, widths[i]));
  packed.set(layers, panels);
  const records = new Int32Array(Dense.Size * layers.length);
  layers.forEach(({ activation }, i) => {
    const record = records.subarray(Dense.Size * i);
    [record[Dense.Inputs], record[Dense.Outputs]] = [widths[i], widths[i + 1]];
    record[Dense.Activation] = ACTIVATIONS.indexOf(activation);
    record[Dense.Parameters] = putLasting(machine, panels[i]);
  });
  return { layers: machine.put(records), widths };
}

/** Room for that many rows, as the kernel needs it. */
export const reserveRows = (machine: Machine, rows: number, width: number): Address =>
  machine.reserve(4 * roundUp(rows, 4) * width);

/** The address of the outputs. `input` must come from `reserveRows`. */
export function applyStack(
  machine: Machine,
  { layers, widths }: Stack,
  input: Address,
  rows: number,
): Address {
  const groups = Math.ceil(rows / 4);
  return widths.slice(1).reduce((from, width, i) => {
    const output = reserveRows(machine, rows, width);
    machine.dispatch(
      'applyLayer',
      (groups * width) / 8,
      layers + 4 * Dense.Size * i,
      from,
      groups,
      output,
    );
    return output;
  }, input);
}
