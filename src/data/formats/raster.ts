/** What ESRI's grids and raw rasters share: headers of keys and values, and their place on the map. */
import { type Container, coordinateVariable, type Variable } from '../cf/container';
import { Refusal } from '../refusal';
import { type ByteSource, partOf, textOf } from '../source';
import { unitNamed } from './crs/units';
import { readWkt } from './crs/wkt';

const MAX_SIDE = 1e6;
const MAX_SIDECAR = 2 ** 20;

/** Keys are in lower case. */
export type Header = Map<string, string>;

export const sidecarText = (sidecar: ByteSource): string =>
  textOf(partOf(sidecar, sidecar.name, 0, Math.min(sidecar.size, MAX_SIDECAR)));

export const headerOf = (text: string): Header =>
  new Map(
    Array.from(text.matchAll(/^[ \t]*([a-z_]+)[ \t]+(\S+)/gim), ([, key, value]) => [
      key.toLowerCase(),
      value,
    ]),
  );

const SPELT_MISSING = /^([-+]?(nan|inf(inity)?|1\.#\w+)|na|null|none|\*)$/i;

/** ArcGIS writes the decimal mark of its locale. Undefined for what is neither number nor gap. */
export function numberFrom(text: string): number | undefined {
  const plain = Number(text);
  const value = Number.isNaN(plain) ? Number(text.replace(',', '.')) : plain;
  return Number.isNaN(value) && !SPELT_MISSING.test(text) ? undefined : value;
}

/** From the first of `keys` that it has. */
export function numberIn(header: Header, ...keys: string[]): number | undefined {
  const key = keys.find((candidate) => header.has(candidate));
  if (key === undefined) return undefined;
  const value = numberFrom(header.get(key) ?? '');
  if (value === undefined) throw new Refusal(`its header’s "${key}" is not a number`);
  return value;
}

/** A whole number of at least `least`, or else `usual` if the header has none. */
export function countIn(header: Header, key: string, least: number, usual?: number): number {
  const count = numberIn(header, key) ?? usual ?? NaN;
  if (!Number.isInteger(count) || count < least)
    throw new Refusal(`its header has no sensible "${key}"`);
  return count;
}

/** The centre of the north-west cell, and the steps east and south. */
export type Placing = [x: number, y: number, xStep: number, yStep: number];

export function esriPlacing(header: Header, rows: number): Placing | undefined {
  const [xStep, yStep] = ['x', 'y'].map(
    (axis) => numberIn(header, `${axis}dim`, `d${axis}`, `${axis}cellsize`, 'cellsize') ?? 1,
  );
  const lowerLeft = (axis: string, step: number): number =>
    numberIn(header, `${axis}llcenter`, `${axis}llcentre`) ??
    (numberIn(header, `${axis}llcorner`) ?? NaN) + step / 2;
  const x = numberIn(header, 'ulxmap') ?? lowerLeft('x', xStep);
  const y = numberIn(header, 'ulymap') ?? lowerLeft('y', yStep) + (rows - 1) * yStep;
  return Number.isNaN(x + y) ? undefined : [x, y, xStep, yStep];
}

/** From well-known text, or from ArcInfo's older lines of keys and values. */
function systemOf(text: string): { units: string[] } & Pick<Container, 'projection'> {
  const older = headerOf(text);
  const { metres, geographic } = readWkt(text);
  if (metres !== undefined) {
    const unit = unitNamed(metres);
    return { units: [unit, unit], projection: { cf: { crs_wkt: text.trim() } } };
  }
  if (geographic || /^geographic/i.test(older.get('projection') ?? ''))
    return { units: ['degrees_east', 'degrees_north'] };
  const unit = /^met/i.test(older.get('units') ?? '') ? 'm' : '';
  return { units: [unit, unit] };
}

/** `values` has the dimensions time, y and x, in any order. `system` is the text of its .prj. */
export function rasterOf(
  values: Variable,
  placing: Placing | undefined,
  system: string = '',
): Container {
  const [columns, rows] = ['x', 'y'].map((name) => values.shape[values.dimensions.indexOf(name)]);
  if (Math.max(columns, rows) > MAX_SIDE)
    throw new Refusal(`a side of it has more than ${MAX_SIDE.toLocaleString('en')} cells`);
  const [x, y, xStep, yStep] = placing ?? [0, rows - 1, 1, 1];
  if (!(Number.isFinite(x + y + xStep + yStep) && xStep > 0 && yStep > 0))
    throw new Refusal('its header has no sensible corner and cell size');
  const { units, projection } = placing
    ? systemOf(system)
    : { units: ['cells', 'cells'], projection: undefined };
  const centres = (length: number, first: number, step: number): Float64Array =>
    Float64Array.from({ length }, (_, i) => Number((first + i * step).toPrecision(13)));
  return {
    variables: [
      values,
      coordinateVariable('x', 'x', units[0], centres(columns, x, xStep)),
      coordinateVariable('y', 'y', units[1], centres(rows, y, -yStep)),
    ],
    projection,
    notes: placing ? [] : ['The raster is rotated or has no position, so distances are in cells.'],
  };
}
