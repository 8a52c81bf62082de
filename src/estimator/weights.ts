/**
 * The files in models/: JSON, with arrays as base64 of little-endian single-precision floats.
 * docs/training.md describes the fields. The version fixes the channels, the features and the
 * meaning of the outputs too. Version 1 lacks the inputs for a record's traits, and `realRecords`.
 */
import { MARGINS } from '../data/censor';
import { Refusal } from '../data/refusal';
import { z } from '../data/schema';
import {
  COVARIATES,
  LEARNED_OUTPUTS,
  NEIGHBOURHOOD_INPUTS,
  TRAIT_FEATURES,
} from '../kernels/layout';
import { fromBase64, toBase64 } from '../math/base64';
import { coordinatesOf } from '../processes/prior';
import { bounds, priorSchema } from '../processes/prior-schema';
import { BASIC_COVARIATES } from './calibration';
import { CUSTOM, PRIOR_NAMES, TRAINED_MODELS } from './catalogue';
import { CLASSES, CLASSIFIED_MODELS, MODEL_CLASSES } from './classes';
import { DATA_AMOUNTS, type Diagnostics } from './diagnostics';
import type { Estimator } from './estimator';
import { FEATURES } from './features';
import type { Head } from './head';
import { MAX_WINDOW, MIN_WINDOW } from './limits';
import { ACTIVATIONS, inputsOf, type Layer } from './network';
import { CHI_LAGS, outputCount } from './posterior';
import type { StationEstimator } from './stations/estimator';
import { STATION_FEATURES } from './stations/summary';

const VERSION = 2;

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

/** The same function, with further inputs that it ignores. */
function widened(
  { isotropic, low, high, centre, layers: [first, ...rest] }: Head,
  width: number,
): Head {
  const padded = (values: Float32Array, each: number = 1): Float32Array => {
    const longer = new Float32Array(width * each);
    longer.set(values);
    return longer;
  };
  return {
    isotropic,
    ...{ low: padded(low), high: padded(high), centre: padded(centre) },
    layers: [{ ...first, weights: padded(first.weights, first.bias.length) }, ...rest],
  };
}

function headOn(width: number, version: number): z.ZodType<Head> {
  const stored = version === 1 ? width - TRAIT_FEATURES : width;
  const features = floats.refine((values) => values.length === stored);
  return z
    .object({ isotropic: z.boolean(), low: features, high: features, centre: features, layers })
    .refine((head) => inputsOf(head.layers[0]) === stored)
    .transform((head) => widened(head, width));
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
    realRecords: z.boolean().default(false),
  }),
  calibration: z.array(z.array(z.number()).min(BASIC_COVARIATES).max(COVARIATES)),
  nullScores: z.array(floats).length(DATA_AMOUNTS).optional(),
};

function suitsPrior({ prior, head, calibration }: StationEstimator): boolean {
  const { length } = coordinatesOf(prior);
  return (
    calibration.length === length + CHI_LAGS.length &&
    connects(head.layers, head.centre.length, outputCount(length))
  );
}

const estimatorSchema = (version: number): z.ZodType<Estimator> =>
  z
    .object({
      ...estimatorFields,
      psi: z.object({ margins: z.enum(MARGINS), layers }),
      head: headOn(FEATURES, version),
    })
    .refine(suitsPrior)
    .refine(({ serves: { window } }) => window[0] >= MIN_WINDOW && window[1] <= MAX_WINDOW)
    .refine(({ psi }) => connects(psi.layers, NEIGHBOURHOOD_INPUTS, LEARNED_OUTPUTS));

const diagnosticsOn =
  (width: number, models: number) =>
  (version: number): z.ZodType<Diagnostics> =>
    z
      .object({
        head: headOn(width, version),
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
  schemaOf: (version: number) => z.ZodType<Content>,
  name: string,
  text: string,
): Content {
  try {
    const file: unknown = JSON.parse(text);
    const { version } = z
      .object({ format: z.literal(`tailmap-${kind}`), version: z.int().min(1) })
      .parse(file);
    if (version <= VERSION) return schemaOf(version).parse(file);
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
    (version) =>
      z.object({ ...estimatorFields, head: headOn(STATION_FEATURES, version) }).refine(suitsPrior),
    name,
    text,
  );

export const readStationDiagnostics = (name: string, text: string): Diagnostics =>
  read(
    'station-diagnostics',
    diagnosticsOn(STATION_FEATURES, CLASSIFIED_MODELS.length),
    name,
    text,
  );
