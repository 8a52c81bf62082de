/** The objects that stand for data in a program, so that the core's own shapes are no promise. */
import { type Data, warningsAbout } from '../api/data';
import { sitesOf } from '../data/dataset';
import { Refusal } from '../data/refusal';
import type { TailmapData } from './types';

interface Contents {
  data: Data;
  /** The names of the files of values. */
  files: string[];
  /** Those and the table of sites, none of which a result may overwrite. */
  sources: string[];
}

const opened = new WeakMap<TailmapData, Contents>();

export function handleFor(data: Data, files: string[], sources: string[]): TailmapData {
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
    values: fields.values,
    warnings: warningsAbout(data),
  };
  opened.set(handle, { data, files, sources });
  return handle;
}

export function contentsOf(handle: TailmapData): Contents {
  const known = opened.get(handle);
  if (!known) throw new Refusal('The data must be an object that open or simulate returned.');
  return known;
}
