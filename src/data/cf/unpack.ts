/** Stored numbers to physical values: sections 2.5.1 and 8.1 of the CF conventions. */
import { type NumberArray, textAttribute, type Variable } from './container';

/** What the NetCDF library leaves where nothing was written. Bytes have none that counts. */
function defaultFills(stored: NumberArray): number[] {
  if (stored instanceof Int16Array) return [-32767];
  if (stored instanceof Uint16Array) return [65535];
  if (stored instanceof Int32Array) return [-2147483647];
  if (stored instanceof Uint32Array) return [4294967295];
  return stored.BYTES_PER_ELEMENT === 1 ? [] : [9.969209968386869e36, -(2 ** 63), 2 ** 64];
}

const isFloat = (values: unknown): boolean =>
  values instanceof Float32Array || values instanceof Float64Array;

const isSigned = (values: unknown): boolean =>
  [Int8Array, Int16Array, Int32Array].some((type) => values instanceof type);

const HUGE = 3.39e38;

/** Decodes `stored` into `out`, with NaN for missing values. `alsoMissing` is in physical units. */
export function unpack(
  variable: Variable,
  stored: NumberArray,
  out: Float32Array | Float64Array,
  alsoMissing: number[] = [],
): void {
  const { attributes } = variable;
  const numbers = (name: string): number[] => {
    const value = attributes.get(name);
    if (typeof value !== 'string') return [...(value ?? [])];
    return value
      .split(/[\s,]+/)
      .map(parseFloat)
      .filter(Number.isFinite);
  };
  const unsigned =
    textAttribute(variable, '_Unsigned').toLowerCase() === 'true' && !isFloat(stored);
  const wrap = unsigned ? 2 ** (8 * stored.BYTES_PER_ELEMENT) : 0;
  const asStored = (value: number): number =>
    stored instanceof Float32Array ? Math.fround(value) : value < 0 ? value + wrap : value;

  const fills = [
    ...(attributes.has('_FillValue') ? numbers('_FillValue') : defaultFills(stored)),
    ...numbers('missing_value'),
  ].map(asStored);
  const scale = numbers('scale_factor').at(0) ?? 1;
  const offset = numbers('add_offset').at(0) ?? 0;

  const low = numbers('valid_range').at(0) ?? numbers('valid_min').at(0) ?? -Infinity;
  const high = numbers('valid_range').at(1) ?? numbers('valid_max').at(0) ?? Infinity;
  // Limits belong to the stored values, but some archives give them as floats in physical units.
  const physicalLimits =
    !isFloat(stored) &&
    ['valid_range', 'valid_min', 'valid_max'].some((name) => isFloat(attributes.get(name)));
  const slack = Math.abs(scale) / 2;
  const [least, most] = physicalLimits
    ? [low - slack, high + slack]
    : [asStored(low), asStored(high)];

  // Beyond single precision nothing is a measurement.
  const bounds = physicalLimits
    ? [-Infinity, Infinity, Math.max(least, -HUGE), Math.min(most, HUGE)]
    : [least, most, -HUGE, HUGE];
  decode(stored, out, Float64Array.of(wrap, scale, offset, ...bounds));
  for (const fill of fills)
    blank(stored, out, fill >= wrap / 2 && wrap > 0 && isSigned(stored) ? fill - wrap : fill);
  for (const mark of alsoMissing)
    blank(
      out instanceof Float32Array ? out : Float32Array.from(out),
      out,
      Math.fround(mark),
      stored.length,
    );
}

/** Most of the time of reading is spent in these two, so they are kept plain. */
function decode(stored: NumberArray, out: Float32Array | Float64Array, rule: Float64Array): void {
  const [wrap, scale, offset] = [rule[0], rule[1], rule[2]];
  const [least, most, lowest, highest] = [rule[3], rule[4], rule[5], rule[6]];
  for (let i = 0; i < stored.length; i++) {
    let value = stored[i];
    if (wrap > 0 && value < 0) value += wrap;
    const physical = value * scale + offset;
    out[i] = physical;
    if (value < least || value > most || physical < lowest || physical > highest) out[i] = NaN;
  }
}

function blank(
  from: NumberArray,
  out: Float32Array | Float64Array,
  code: number,
  length: number = from.length,
): void {
  for (let i = from.indexOf(code); i >= 0 && i < length; i++) if (from[i] === code) out[i] = NaN;
}
