/** Checks on whatever a link, a file or the browser's storage supplies. Limits on values are left to the analysis. */
import { areaSchema } from '../data/areas/schema';
import { MARGINS } from '../data/censor';
import { dataOptionsSchema } from '../data/options-schema';
import { z } from '../data/schema';
import { CUSTOM, PRIOR_NAMES } from '../estimator/catalogue';
import { CLASSIFIED_MODELS } from '../estimator/classes';
import { MODEL_IDS } from '../processes';
import type { OpinionRequest } from '../results/fit';
import { DISTRIBUTIONS } from '../results/levels';
import { PARAMETERS } from '../results/quantities';
import { MAX_SEED, type Settings } from '../results/settings';
import {
  type DataReference,
  type Description,
  LAYER_IDS,
  TAB_IDS,
  type View,
  type Inquiry,
  ASPECTS,
} from './description';

const count = z.int().min(0);
const seed = count.max(MAX_SEED);

const model = z.enum(MODEL_IDS);
const steps = z.tuple([count, count]);

export const settingsSchema: z.ZodType<Settings> = z.object({
  model,
  auto: z.literal(true).optional(),
  prior: z.enum([...PRIOR_NAMES, CUSTOM]),
  margins: z.enum(MARGINS),
  nugget: z.boolean(),
  tau: z.number(),
  window: count,
  lag: count.min(1),
  level: z.number().optional(),
  steps: steps.optional(),
  neighbours: count.optional(),
  distance: z.number().optional(),
});

export const bootstrapSchema = z.object({ resamples: count, seed });

// The form may hold an empty box for a parameter that the model lacks.
const parameters = z.record(z.enum(PARAMETERS), z.number().catch(0));
const files = z
  .array(z.object({ name: z.string(), size: count, sha256: z.string().regex(/^[0-9a-f]{64}$/) }))
  .min(1);

const data: z.ZodType<DataReference> = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('simulation'),
    simulation: z.object({
      model,
      width: count,
      height: count,
      stations: count.optional(),
      count,
      seed,
      persistence: z.number(),
      freedom: z.number().optional(),
      west: parameters,
      east: parameters.optional(),
    }),
  }),
  z.object({ kind: z.enum(['example', 'files']), files }),
  z.object({ kind: z.literal('address'), address: z.url({ protocol: /^https?$/ }), files }),
]);

const inquiry: z.ZodType<Inquiry> = z
  .object({
    period: z.number(),
    tail: z
      .object({
        distribution: z.enum(DISTRIBUTIONS),
        tau: z.number(),
        run: z.number(),
        pool: z.number(),
        perYear: z.number(),
      })
      .partial(),
    area: z.union([z.literal('all'), areaSchema]),
    other: areaSchema,
    share: z.number(),
    value: z.number(),
    count: z.number(),
    given: z.object({ at: z.tuple([z.number(), z.number()]), value: z.number() }),
  })
  .partial();

const methodRun = {
  method: z.string(),
  options: z.record(z.string(), z.union([z.number(), z.string()]).optional()),
  seed,
};

const target = z
  .object({ quantile: z.number(), period: z.number(), value: z.number(), day: z.string() })
  .partial();

const view: z.ZodType<View> = z.object({
  layer: z.enum(LAYER_IDS),
  bound: z.enum(['lower', 'upper']).optional(),
  shownModel: z.enum(CLASSIFIED_MODELS).optional(),
  ellipses: z.boolean(),
  hatching: z.boolean(),
  difference: z.boolean(),
  colouring: z.object({ low: z.number(), high: z.number(), inverted: z.boolean() }).partial(),
  camera: z.object({
    target: z.tuple([z.number(), z.number()]).optional(),
    zoom: z.number().min(-3).max(9),
  }),
  time: count,
  selection: z
    .union([
      z.object({ pixel: count }),
      z.object({
        box: z.object({ x: count, y: count, width: count.min(1), height: count.min(1) }),
      }),
    ])
    .optional(),
  tab: z.enum(TAB_IDS),
  returnPeriod: z.number(),
  inquiry: inquiry.optional(),
  aspect: z.enum(ASPECTS).optional(),
  predicted: z.object({ ...methodRun, target }).optional(),
});

/** Names and ranges are checked when it runs, against the method's own schema. */
export const opinionRequestSchema: z.ZodType<OpinionRequest> = z.object({
  ...methodRun,
  sites: z.array(z.int().min(0)).optional(),
});

/** Later versions only added optional fields and new names, so this reads the earlier ones as they are. */
export const descriptionSchema: z.ZodType<Description> = z.object({
  data,
  options: dataOptionsSchema,
  settings: settingsSchema,
  weights: z.string().optional(),
  estimator: z.string().optional(),
  seed,
  bootstrap: bootstrapSchema.optional(),
  comparison: z
    .union([
      z.object({ steps }),
      z.object({ tau: z.number() }),
      z.object({ model }),
      z.object({ window: count }),
      z.object({ neighbours: count }),
    ])
    .optional(),
  opinions: z.array(opinionRequestSchema).optional(),
  view,
});
