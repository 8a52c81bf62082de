/** A part of a map as a file: the NetCDF export of its rows, with one more attribute that says what joining it takes. */
import { about } from '../data/about';
import type { Container } from '../data/cf/container';
import type { Dataset } from '../data/dataset';
import { digestOf } from '../data/digest';
import { blocksIn, cropFields } from '../data/fields';
import { openClassic } from '../data/formats/classic';
import { dataOptionsSchema } from '../data/options-schema';
import type { Part } from '../data/parts';
import { Refusal } from '../data/refusal';
import { z } from '../data/schema';
import { type ByteSource, leadOf } from '../data/source';
import { evenlyTaken } from '../math/summary';
import { priorSchema } from '../processes/prior-schema';
import { columnsOf } from './exports/columns';
import { identifier, netcdfOf } from './exports/grids';
import { type GridExport, SOFTWARE } from './exports/record';
import { settingsSchema } from './schemas';

const [ATTRIBUTE, VERSION] = ['tailmap_part', 1];

const numbers = z.array(z.number());
const recordSchema = z.object({
  software: z.string(),
  index: z.int().min(1),
  count: z.int().min(1),
  /** Digests: of the files and their layout, of the values in its first row, and of those in the row after its last. */
  data: z.string(),
  south: z.string(),
  north: z.string(),
  name: z.string(),
  variable: z.object({ name: z.string(), label: z.string(), units: z.string() }),
  options: dataOptionsSchema,
  settings: settingsSchema,
  prior: priorSchema,
  weights: z.string(),
  seed: z.number(),
  grid: z.object({
    x: numbers,
    y: numbers,
    geographic: z.boolean(),
    unit: z.string(),
    wraps: z.boolean(),
    projection: z.looseObject({}).optional(),
    curved: z.boolean(),
  }),
  columns: z.array(z.string()),
  remarks: z.object({
    fields: z.int(),
    warnings: z.array(z.string()),
    advice: z.array(z.object({ message: z.string(), open: dataOptionsSchema.optional() })),
  }),
});
export type PartRecord = z.infer<typeof recordSchema>;

/** Of up to a thousand cells, spread along the row. */
function rowDigest({ fields }: Dataset, y: number): string {
  if (y >= fields.height) return '';
  const stretches = blocksIn({ ...fields, side: 16 }, { x: 0, y, width: fields.width, height: 1 });
  const digests = evenlyTaken(stretches, 64).map(([, { x, width }]) => {
    // Machines differ in the bits of a NaN.
    const values = cropFields(fields, { x, y, width, height: 1 }).values.map((value) =>
      Number.isNaN(value) ? Infinity : value,
    );
    return digestOf(new Uint8Array(values.buffer));
  });
  return digestOf(digests.join());
}

/** `fingerprint` is that of the files that `dataset` was read from. */
export function writePart(
  exported: GridExport,
  dataset: Dataset,
  { index, count, area, layout }: Part,
  fingerprint: string,
  remarks: PartRecord['remarks'],
): Iterable<Uint8Array<ArrayBuffer>> {
  const { name, variable, options, seed, analysis } = exported;
  const [{ lonLat, x, y, ...grid }, { settings, prior, weights }] = [exported.grid, analysis];
  const record: PartRecord = {
    ...{
      software: SOFTWARE,
      index,
      count,
      name,
      variable,
      options,
      settings,
      prior,
      weights,
      seed,
      remarks,
    },
    data: digestOf(fingerprint + layout),
    south: rowDigest(dataset, area.y),
    north: rowDigest(dataset, area.y + area.height),
    grid: {
      ...grid,
      projection: grid.projection && { ...grid.projection },
      x: [...x],
      y: [...y],
      curved: Boolean(lonLat),
    },
    columns: Object.values(columnsOf(analysis)).flat(),
  };
  return netcdfOf(exported, { [ATTRIBUTE]: JSON.stringify({ version: VERSION, ...record }) });
}

export interface PartFile extends PartRecord {
  file: string;
  /** One of its variables, for each of its cells. */
  read: (name: string) => Promise<ArrayLike<number>>;
}

function recordIn({ attributes }: Container): PartRecord {
  const text = attributes?.get(ATTRIBUTE);
  if (typeof text !== 'string') throw new Refusal(NOT_A_PART);
  const json: unknown = JSON.parse(text);
  if (z.object({ version: z.int() }).parse(json).version > VERSION)
    throw new Refusal('it was written by a newer Tailmap, so update this one to use it');
  const record = recordSchema.safeParse(json).data;
  if (!record) throw new Refusal('its description is damaged');
  return record;
}

const NOT_A_PART = 'it is not a part of a map, which "tailmap map --part" writes';

export const openPart = (source: ByteSource): Promise<PartFile> =>
  about(source.name, () => {
    if (leadOf(source, 3) !== 'CDF') throw new Refusal(NOT_A_PART);
    const container = openClassic(source);
    const record = recordIn(container);
    const read: PartFile['read'] = (name) =>
      about(source.name, async () => {
        const variable = container.variables.find((one) => one.name === identifier(name));
        const shape = [record.grid.y.length, record.grid.x.length];
        if (variable?.shape.join() !== shape.join())
          throw new Refusal(`it has been altered, and lacks "${name}"`);
        return variable.read([0, 0], shape);
      });
    return { ...record, file: source.name, read };
  });
