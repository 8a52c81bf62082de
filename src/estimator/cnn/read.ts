/** A CNN from its layers as PyTorch holds them, and the metadata that docs/training.md lists. */
import { MARGINS } from '../../data/censor';
import { Refusal } from '../../data/refusal';
import { z } from '../../data/schema';
import { PROCESSES } from '../../processes';
import { type Bounds, MAX_ANISOTROPY, type Prior } from '../../processes/prior';
import { CUSTOM, MAPPABLE_MODELS } from '../catalogue';
import { MAX_WINDOW, MIN_WINDOW } from '../limits';
import { type Layer, paddedOutputs } from '../network';
import { type Cnn, CNN_PARAMETERS, type Convolution } from './cnn';
import { readSafetensors, type Tensor } from './safetensors';

/** Every value in the metadata is text. */
function json<Value>(schema: z.ZodType<Value>): z.ZodType<Value> {
  const parsed = (text: unknown): unknown => {
    try {
      return JSON.parse(String(text));
    } catch {
      return text;
    }
  };
  return z.preprocess(parsed, schema);
}

const within = (value: z.ZodNumber): z.ZodType<Bounds> =>
  z.tuple([value, value]).refine(([low, high]) => low < high, 'the bounds must rise');
const level = z.number().min(0.5).lt(1);

const metadataSchema = z.object({
  model: z.enum(MAPPABLE_MODELS),
  prior: json(z.partialRecord(z.enum(CNN_PARAMETERS), within(z.number()))),
  tau: json(z.union([level, within(level)])),
  fields: json(z.int().min(1)).default(200),
  margins: z.enum(MARGINS).default('ranks'),
  censored: json(z.number()).default(0),
  spacing: json(z.number().positive()).default(1),
  output: z.enum(['identity', 'sigmoid']).default('identity'),
});
type Metadata = z.infer<typeof metadataSchema>;

function priorOf({ model, prior, spacing }: Metadata): Prior {
  const [{ lambda, kappa, delta, alpha, omega }, { family, hasDelta }] = [prior, PROCESSES[model]];
  if (!lambda || !kappa || Boolean(delta) !== hasDelta || Boolean(alpha) !== Boolean(omega))
    throw new Refusal(
      `its prior must have lambda${hasDelta ? ', kappa and delta' : ' and kappa'}, and besides those only alpha with omega`,
    );
  const [stretch, most] = [alpha ?? [1, 1], family === 'variogram' ? 2 : 8];
  const anisotropy = Math.max(...stretch.map((ratio) => Math.abs(Math.log(ratio))));
  if (!(
    lambda[0] > 0 &&
    kappa[0] > 0 &&
    kappa[1] <= most &&
    (delta ?? []).every((end) => end >= 0 && end <= 1) &&
    anisotropy <= MAX_ANISOTROPY
  ))
    throw new Refusal(
      `its prior must keep lambda above 0, kappa from above 0 to ${most}, delta from 0 to 1, and alpha within a factor of ${Math.exp(MAX_ANISOTROPY).toFixed(1)} of 1`,
    );
  const [low, high] = lambda.map((end, k) => (end * Math.sqrt(stretch[k])) / spacing);
  return {
    range: [low, high],
    rangeScale: 'linear',
    kappa,
    ...(delta && { delta }),
    ...(alpha && { anisotropy }),
  };
}

interface Stage extends Tensor {
  name: string;
  bias: Float32Array;
}

/** Those with weights of that rank, in the order of their names. */
function stagesOf(tensors: Map<string, Tensor>, rank: number): Stage[] {
  const named = [...tensors].filter(
    ([name, { shape }]) => name.endsWith('weight') && shape.length === rank,
  );
  return named
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    .map(([name, weight]) => {
      const bias =
        tensors.get(name.replace(/weight$/, 'bias'))?.values ?? new Float32Array(weight.shape[0]);
      if (bias.length !== weight.shape[0])
        throw new Refusal(`the bias of "${name}" does not match it`);
      return { ...weight, name, bias };
    });
}

/** `placeOf` gives the input here of each input there. */
function layerOf(
  { values, bias }: Stage,
  inputs: number,
  placeOf: (input: number) => number,
  activation: Layer['activation'] = 'relu',
): Layer {
  const [weights, each] = [new Float32Array(inputs * bias.length), values.length / bias.length];
  values.forEach(
    (value, i) => (weights[placeOf(i % each) * bias.length + Math.floor(i / each)] = value),
  );
  return { activation, weights, bias };
}

function requireInputs({ name, shape }: Stage, allowed: number[]): void {
  if (!allowed.includes(shape[1]))
    throw new Refusal(
      `"${name}" takes ${shape[1]} inputs, where ${allowed.join(' or ')} come to it`,
    );
}

function convolutionsOf(stages: Stage[]): Convolution[] {
  return stages.map((stage, k) => {
    const [, channels, side, width] = stage.shape;
    requireInputs(stage, [k === 0 ? 2 : stages[k - 1].shape[0]]);
    if (side !== width) throw new Refusal(`"${stage.name}" is not square`);
    const padded = k === 0 ? channels : paddedOutputs(channels);
    const placeOf = (input: number): number =>
      (input % (side * side)) * padded + Math.floor(input / (side * side));
    return { side, layers: [layerOf(stage, side * side * padded, placeOf)] };
  });
}

function denseOf(stages: Stage[], channels: number): Layer[] {
  return stages.map((stage, k) => {
    requireInputs(stage, k === 0 ? [channels, channels + 1] : [stages[k - 1].shape[0]]);
    const activation = k + 1 < stages.length ? 'relu' : 'none';
    if (k > 0) return layerOf(stage, stage.shape[1], Number, activation);
    return layerOf(
      stage,
      paddedOutputs(channels) + 1,
      (input) => (input < channels ? input : paddedOutputs(channels)),
      activation,
    );
  });
}

function cnnFrom(bytes: Uint8Array): Cnn {
  const { metadata: given, tensors } = readSafetensors(bytes);
  const { data: metadata, error } = metadataSchema.safeParse(given);
  if (!metadata) {
    const [{ path, message }] = error.issues;
    throw new Refusal(
      path[0] in given
        ? `its ${path.join('.')} is not valid: ${message}`
        : `its metadata lack "${String(path[0])}"`,
    );
  }
  const [convolving, connected] = [stagesOf(tensors, 4), stagesOf(tensors, 2)];
  const stray = [...tensors.keys()].find(
    (name) =>
      ![...convolving, ...connected].some(
        (stage) => stage.name === name.replace(/bias$/, 'weight'),
      ),
  );
  if (stray) throw new Refusal(`"${stray}" belongs to neither a convolution nor a dense layer`);
  if (convolving.length === 0 || connected.length === 0)
    throw new Refusal('it must have convolutions, and then dense layers');

  const { model, margins, tau, fields, censored, spacing, output } = metadata;
  const convolutions = convolutionsOf(convolving);
  const side = convolutions.reduce((sum, { side: own }) => sum + own - 1, 1);
  if (side < MIN_WINDOW || side > MAX_WINDOW)
    throw new Refusal(
      `its convolutions make a window of ${side} cells, which must be from ${MIN_WINDOW} to ${MAX_WINDOW}`,
    );
  // The schema does not keep their order.
  const names = Object.keys(JSON.parse(given.prior) as object) as Cnn['outputs'][number]['name'][];
  const [last] = connected[connected.length - 1].shape;
  if (last !== names.length)
    throw new Refusal(`it has ${last} outputs, and its prior has ${names.length} parameters`);
  return {
    id: { model, prior: CUSTOM, margins, nugget: false },
    prior: priorOf(metadata),
    serves: {
      window: [side, side],
      fields: [fields, fields],
      tau: typeof tau === 'number' ? [tau, tau] : tau,
      gaps: false,
      realRecords: false,
    },
    convolutions,
    dense: denseOf(connected, convolving[convolving.length - 1].shape[0]),
    censored,
    outputs: names.map((name) => ({
      name,
      bounds: metadata.prior[name] ?? [0, 0],
      unit: name === 'lambda' ? 1 / spacing : 1,
    })),
    squashed: output === 'sigmoid',
  };
}

export function readCnn(name: string, bytes: Uint8Array): Cnn {
  try {
    return cnnFrom(bytes);
  } catch (cause) {
    throw new Refusal(
      `${name} cannot be used: ${cause instanceof Refusal ? cause.message : 'it is a damaged safetensors file'}.`,
      { cause },
    );
  }
}
