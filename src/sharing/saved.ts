/** What an analysis file holds, and the check of its JSON. Arrays are base64, little-endian. */
import { type DatasetInfo, type Layout, siteCount } from '../data/dataset';
import type { Grid } from '../data/grid';
import { z } from '../data/schema';
import type { EstimatorFile } from '../estimator/file';
import { fromBase64 } from '../math/base64';
import { MODEL_IDS } from '../processes';
import { priorSchema } from '../processes/prior-schema';
import type { Analysis } from '../results/analysis';
import type { Opinion } from '../results/fit';
import { FLAGS } from '../results/flags';
import { sitesNamedIn } from '../results/parts';
import { INTERVAL_METHODS, type IntervalMethod } from '../results/row';
import { STATUSES } from '../results/status';
import type { Description } from './description';
import { opinionSchema, windowResultFields } from './opinion-schema';
import { bootstrapSchema, descriptionSchema, settingsSchema } from './schemas';

/** As much of the data as it takes to show results without them. */
export type Outline = Pick<DatasetInfo, 'name' | 'variable' | 'times' | 'notes'> & Layout;

export interface Results {
  outline: Outline;
  analysis: Analysis;
  /** The second map of a comparison. */
  second?: Analysis;
  /** Since version 2. */
  opinions?: Opinion[];
}

export interface Saved {
  description: Description;
  results?: Results;
  estimator?: EstimatorFile;
}

const bytes = z.string().transform(fromBase64);
const floats = bytes.transform(({ buffer }) => new Float32Array(buffer));
const doubles = bytes.transform(({ buffer }) => new Float64Array(buffer));
const axis = doubles.refine(
  (values) => values.length > 0 && values.every((value, i) => i === 0 || value > values[i - 1]),
);
const texts = z.array(z.string());
const properties = z
  .record(z.string(), z.union([z.string(), z.array(z.number().catch(NaN))]))
  .optional();
const columns = z.record(z.string(), floats);
const intervals = z.enum(Object.keys(INTERVAL_METHODS) as IntervalMethod[]);
const blockLength = z.number().optional();

const projection = z.object({ cf: properties, geoKeys: properties }).optional();

const grid: z.ZodType<Grid> = z.object({
  x: axis,
  y: axis,
  geographic: z.boolean(),
  unit: z.string(),
  wraps: z.boolean(),
  lonLat: z.object({ lon: floats, lat: floats }).optional(),
  projection,
});

const stations = z.object({
  ids: texts,
  x: doubles,
  y: doubles,
  geographic: z.boolean(),
  unit: z.string(),
  projection,
  degrees: z.object({ x: doubles, y: doubles }).optional(),
  covariates: z.record(z.string(), doubles).optional(),
});

const analysis: z.ZodType<Analysis> = z.object({
  settings: settingsSchema,
  choice: z
    .object({
      model: z.enum(MODEL_IDS),
      gaps: z.partialRecord(z.enum(MODEL_IDS), z.number()),
      windows: z.number(),
    })
    .optional(),
  prior: priorSchema,
  weights: z.string(),
  bootstrap: bootstrapSchema.optional(),
  map: z
    .object({
      intervals,
      blockLength,
      columns,
      status: bytes.refine((codes) => codes.every((code) => code < STATUSES.length)),
      flags: bytes.refine((all) => all.every((bits) => bits < 1 << FLAGS.length)),
      suspects: bytes,
    })
    .optional(),
  fit: z
    .object({
      intervals,
      blockLength,
      ...windowResultFields,
      dependence: z.record(
        z.enum(['range', 'kappa', 'delta', 'anisotropyCos', 'anisotropySin', 'nugget']),
        z.number(),
      ),
    })
    .optional(),
  truth: columns.optional(),
});

function fitsLayout({ outline, analysis: first, second, opinions = [] }: Results): boolean {
  const arrays = [first, second].flatMap((side) => [
    ...Object.values({ ...side?.map?.columns }),
    ...Object.values({ ...side?.truth }),
    ...(side?.map ? [side.map.status, side.map.flags, side.map.suspects] : []),
  ]);
  const positions =
    'grid' in outline
      ? Object.values({ ...outline.grid.lonLat })
      : [outline.stations.x, outline.stations.y, ...Object.values({ ...outline.stations.degrees })];
  const named = opinions.flatMap(({ result }) => result.parts.flatMap(sitesNamedIn));
  const count = siteCount(outline);
  return (
    [...arrays, ...positions].every(({ length }) => length === count) &&
    named.every((site) => site < count)
  );
}

export const savedSchema: z.ZodType<Saved> = z.object({
  description: descriptionSchema,
  results: z
    .object({
      outline: z
        .object({
          name: z.string(),
          variable: z.object({ name: z.string(), label: z.string(), units: z.string() }),
          times: texts.min(1),
          notes: texts,
        })
        .and(z.union([z.object({ grid }), z.object({ stations })])),
      analysis,
      second: analysis.optional(),
      opinions: z.array(opinionSchema).optional(),
    })
    .refine(fitsLayout)
    .optional(),
  estimator: z.object({ name: z.string(), text: z.string() }).optional(),
});
