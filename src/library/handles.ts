/** The objects that stand for data in a program, so that the core's own shapes are no promise. */
import { type Data, warningsAbout } from '../api/data';
import { sitesOf, wholeFields } from '../data/dataset';
import { Refusal } from '../data/refusal';
import type { TailmapData } from './types';

/** Where data came from, and how they were opened. */
export interface Origin {
  /** The names of the files of values. */
  files: string[];
  /** Those and the table of sites, none of which a result may overwrite. */
  sources: string[];
  fingerprint: () => string;
  /** Set where they can be known again in another run. */
  identity?: () => string;
  workFolder?: string;
  memory?: number;
}

export type Contents = Origin & { data: Data };

const opened = new WeakMap<TailmapData, Contents>();

export function handleFor(data: Data, origin: Origin): TailmapData {
  let values: Float32Array | undefined;
  const { name, variable, times, fields } = data.dataset;
  const { kind, x, y } = sitesOf(data.dataset);
  const handle = {
    name,
    kind,
    variable: variable.name,
    units: variable.units,
    times,
    x,
    y,
    get values(): Float32Array {
      return (values ??= wholeFields(fields).values);
    },
    warnings: warningsAbout(data),
  };
  opened.set(handle, { ...origin, data });
  return handle;
}

export function contentsOf(handle: TailmapData): Contents {
  const known = opened.get(handle);
  if (!known) throw new Refusal('The data must be an object that open or simulate returned.');
  return known;
}
