/**
 * The files in models/: JSON, with arrays as base64 of little-endian single-precision floats.
 * docs/training.md describes the fields. Version 1 fixes the channels, the features and the
 * meaning of the outputs too.
 */
import { MARGINS } from '../data/censor';
import { Refusal } from '../data/refusal';
import { z } from '../data/schema';
import { fromBase64, toBase64 } from '../math/base64';
import { coordinatesOf } from '../processes/prior';
import { bounds, priorSchema } from '../processes/prior-schema';
import { MODEL_IDS } from '../processes/process';
import { BASIC_COVARIATES, COVARIATES } from './calibration';
import { CUSTOM, PRIOR_NAMES } from './catalogue';
import { LEARNED_OUTPUTS } from './channels';
import { CLASSES, MODEL_CLASSES } from './classes';
import { DATA_AMOUNTS, type Diagnostics } from './diagnostics';
import type { Estimator } from './estimator';
import { FEATURES } from './features';
import { type Limits, MAX_WINDOW, MIN_WINDOW } from './limits';
import { NEIGHBOURHOOD_INPUTS } from './summary';
import { ACTIVATIONS, inputsOf, type Layer } from './network';
import { CHI_LAGS, outputCount } from './posterior';

const VERSION = 1;

type Kind = 'estimator' | 'diagnostics';

/** How the weights were made and how well they did: kept with them, and not needed to run them. */
export interface Provenance {
  seed: number;
  recipe: object;
  validation: object;
  /** Null for weights that have not been tested. */
  test: object | null;
}

const floats = z
  .string()
  .transform((text) => new Float32Array(fromBase64(text).buffer))
  .refine((values) => values.every(Number.isFinite));
const features = floats.refine((values) => values.length === FEATURES);
const layers = z.array(
  z.object({ activation: z.enum(ACTIVATIONS), weights: floats, bias: floats }),
);
const head = z.object({
  isotropic: z.boolean(),
  low: features,
  high: features,
  centre: features,
  layers,
});

function connects(stack: Layer[], inputs: number, outputs: number): boolean {
  const sizes = [inputs, ...stack.map((layer) => layer.bias.length)];
  return stack.every((layer, i) => inputsOf(layer) === sizes[i]) && sizes.at(-1) === outputs;
}

const limitsSchema: z.ZodType<Limits> = z.object({
  window: bounds.refine(([low, high]) => low >= MIN_WINDOW && high <= MAX_WINDOW),
  fields: bounds,
  tau: bounds.refine(([, high]) => high < 1),
  gaps: z.boolean(),
});

const estimatorSchema: z.ZodType<Estimator> = z
  .object({
    id: z.object({
      model: z.enum(MODEL_IDS),
      prior: z.enum([...PRIOR_NAMES, CUSTOM]),
      margins: z.enum(MARGINS),
      nugget: z.boolean(),
    }),
    prior: priorSchema,
    serves: limitsSchema,
    psi: z.object({ margins: z.enum(MARGINS), layers }),
    head,
    calibration: z.array(z.array(z.number()).min(BASIC_COVARIATES).max(COVARIATES)),
  })
  .refine(
    (own) =>
      own.calibration.length === coordinatesOf(own.prior).length + CHI_LAGS.length &&
      connects(own.psi.layers, NEIGHBOURHOOD_INPUTS, LEARNED_OUTPUTS) &&
      connects(own.head.layers, FEATURES, outputCount(coordinatesOf(own.prior).length)),
  );

const diagnosticsSchema: z.ZodType<Diagnostics> = z
  .object({
    head,
    temperature: z.number().positive(),
    nullScores: z.array(z.array(floats).length(DATA_AMOUNTS)).length(MODEL_CLASSES.length),
  })
  .refine((own) => connects(own.head.layers, FEATURES, CLASSES.length));

export function writeWeights(
  kind: Kind,
  content: Estimator | Diagnostics,
  provenance: Provenance,
): string {
  const file = { format: `tailmap-${kind}`, version: VERSION, ...provenance, ...content };
  const encode = (_: string, value: unknown): unknown =>
    value instanceof Float32Array ? toBase64(value) : value;
  return `${JSON.stringify(file, encode, 1)}\n`;
}

function read<Content>(
  kind: Kind,
  schema: z.ZodType<Content>,
  name: string,
  text: string,
): Content {
  try {
    const file: unknown = JSON.parse(text);
    const { version } = z
      .object({ format: z.literal(`tailmap-${kind}`), version: z.int().min(1) })
      .parse(file);
    if (version <= VERSION) return schema.parse(file);
  } catch (cause) {
    throw new Refusal(`${name} is damaged, or is not a Tailmap ${kind} file.`, { cause });
  }
  throw new Refusal(`${name} was written by a newer Tailmap, so update this one to use it.`);
}

export const readEstimator = (name: string, text: string): Estimator =>
  read('estimator', estimatorSchema, name, text);

export const readDiagnostics = (name: string, text: string): Diagnostics =>
  read('diagnostics', diagnosticsSchema, name, text);
