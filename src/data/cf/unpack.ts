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

/** Decodes values of the same type as `stored`, giving NaN for a missing one. `alsoMissing` is in physical units. */
export function unpackerFor(
  variable: Variable,
  stored: NumberArray,
  alsoMissing: number[] = [],
): (value: number) => number {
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

  const marks = alsoMissing.map(Math.fround);

  return (raw) => {
    const value = raw < 0 ? raw + wrap : raw;
    for (let i = 0; i < fills.length; i++) if (value === fills[i]) return NaN;
    const physical = value * scale + offset;
    for (let i = 0; i < marks.length; i++) if (Math.fround(physical) === marks[i]) return NaN;
    const limited = physicalLimits ? physical : value;
    return limited >= least && limited <= most && Math.abs(physical) < 3.4e38 ? physical : NaN;
  };
}
