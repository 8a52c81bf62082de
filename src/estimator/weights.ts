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
import { BASIC_COVARIATES, COVARIATES } from './calibration';
import { CUSTOM, PRIOR_NAMES, TRAINED_MODELS } from './catalogue';
import { LEARNED_OUTPUTS } from './channels';
import { CLASSES, MAPPABLE_MODELS, MODEL_CLASSES } from './classes';
import { DATA_AMOUNTS, type Diagnostics } from './diagnostics';
import type { Estimator } from './estimator';
import { FEATURES } from './features';
import type { Head } from './head';
import { MAX_WINDOW, MIN_WINDOW } from './limits';
import { ACTIVATIONS, inputsOf, type Layer } from './network';
import { CHI_LAGS, outputCount } from './posterior';
import type { StationEstimator } from './stations/estimator';
import { STATION_FEATURES } from './stations/summary';
import { NEIGHBOURHOOD_INPUTS } from './summary';

const VERSION = 1;

export type Kind = 'estimator' | 'diagnostics' | 'station-estimator' | 'station-diagnostics';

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
const layers = z.array(
  z.object({ activation: z.enum(ACTIVATIONS), weights: floats, bias: floats }),
);

function headOn(width: number): z.ZodType<Head> {
  const features = floats.refine((values) => values.length === width);
  return z.object({
    isotropic: z.boolean(),
    low: features,
    high: features,
    centre: features,
    layers,
  });
}

function connects(stack: Layer[], inputs: number, outputs: number): boolean {
  const sizes = [inputs, ...stack.map((layer) => layer.bias.length)];
  return stack.every((layer, i) => inputsOf(layer) === sizes[i]) && sizes.at(-1) === outputs;
}

const estimatorFields = {
  id: z.object({
    model: z.enum(TRAINED_MODELS),
    prior: z.enum([...PRIOR_NAMES, CUSTOM]),
    margins: z.enum(MARGINS),
    nugget: z.boolean(),
  }),
  prior: priorSchema,
  serves: z.object({
    window: bounds,
    fields: bounds,
    tau: bounds.refine(([, high]) => high < 1),
    gaps: z.boolean(),
  }),
  calibration: z.array(z.array(z.number()).min(BASIC_COVARIATES).max(COVARIATES)),
};

function suitsPrior({ prior, head, calibration }: StationEstimator): boolean {
  const { length } = coordinatesOf(prior);
  return (
    calibration.length === length + CHI_LAGS.length &&
    connects(head.layers, head.centre.length, outputCount(length))
  );
}

const estimatorSchema: z.ZodType<Estimator> = z
  .object({
    ...estimatorFields,
    psi: z.object({ margins: z.enum(MARGINS), layers }),
    head: headOn(FEATURES),
  })
  .refine(suitsPrior)
  .refine(({ serves: { window } }) => window[0] >= MIN_WINDOW && window[1] <= MAX_WINDOW)
  .refine(({ psi }) => connects(psi.layers, NEIGHBOURHOOD_INPUTS, LEARNED_OUTPUTS));

const diagnosticsOn = (width: number, models: number): z.ZodType<Diagnostics> =>
  z
    .object({
      head: headOn(width),
      temperature: z.number().positive(),
      nullScores: z.array(z.array(floats).length(DATA_AMOUNTS)).length(models),
    })
    .refine((classifier) => connects(classifier.head.layers, width, CLASSES.length));

export function writeWeights(
  kind: Kind,
  content: Estimator | StationEstimator | Diagnostics,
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
  read('diagnostics', diagnosticsOn(FEATURES, MODEL_CLASSES.length), name, text);

export const readStationEstimator = (name: string, text: string): StationEstimator =>
  read(
    'station-estimator',
    z.object({ ...estimatorFields, head: headOn(STATION_FEATURES) }).refine(suitsPrior),
    name,
    text,
  );

export const readStationDiagnostics = (name: string, text: string): Diagnostics =>
  read('station-diagnostics', diagnosticsOn(STATION_FEATURES, MAPPABLE_MODELS.length), name, text);
