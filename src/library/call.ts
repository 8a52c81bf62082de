/** What the library's calls that are loaded on demand have in common. */
import type { Context } from '../api/analyser';
import type { Area } from '../data/areas/area';
import { readArea } from '../data/areas/read';
import { areaSchema } from '../data/areas/schema';
import { flagOf, Refusal } from '../data/refusal';
import type { Layers } from '../sharing/exports/layers';
import type { Subject } from '../sharing/exports/record';
import type { Contents } from './handles';
import { type Host, sourceFrom } from './host';
import type { TailmapLevels } from './risk-types';
import type { DataInput } from './types';

/** One call of the library. Its options come without those that control it. */
export interface Call {
  host: Host;
  context: Context;
  contents: Contents;
}

export const subjectOf = ({ data }: Contents): Subject => ({
  ...data.dataset,
  options: data.preparation,
});

export const columnsIn = ({ layers }: Layers): TailmapLevels['columns'] =>
  Object.fromEntries(layers.map(({ name, values }) => [name, values]));

export async function areaFrom(
  { host, contents }: Call,
  input: DataInput | Area | undefined,
  feature: string | undefined,
  option: string,
): Promise<{ area?: Area; notes: string[] }> {
  const written = typeof input === 'object' && Object.getPrototypeOf(input) === Object.prototype;
  if (input !== undefined && !written)
    return readArea(
      await sourceFrom(host, input as DataInput, option),
      contents.data.dataset,
      feature,
    );
  if (feature !== undefined)
    throw new Refusal(`A feature is one of a file’s, so give that file (${flagOf(option)}).`);
  const { data: area, error } = areaSchema.optional().safeParse(input);
  if (error)
    throw new Refusal(
      `The option ${option} must be a file, or have polygons, stations or a place.`,
    );
  return { area, notes: [] };
}
