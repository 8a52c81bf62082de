/** Stored numbers to physical values: sections 2.5.1 and 8.1 of the CF conventions. */
import { inKernel } from '../../kernels/kernel';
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

const HUGE = 3.39e38;

const UNSIGNED = [Uint8Array, Uint16Array, Uint32Array];

/** The least and greatest of an integer type. */
function spanOf(stored: NumberArray, unsigned: boolean): [number, number] {
  const count = 2 ** (8 * stored.BYTES_PER_ELEMENT);
  return unsigned ? [0, count - 1] : [-count / 2, count / 2 - 1];
}

/**
 * Limits belong to the stored values, but some archives give them as floats in physical units. Whole
 * numbers from JSON or 64 bits come as floats too, so they are physical only if stored values could reach them.
 */
function arePhysical(
  limits: number[],
  [least, most]: number[],
  scale: number,
  offset: number,
): boolean {
  if (limits.some((limit) => !Number.isInteger(limit) || limit < least || limit > 2 * most + 1))
    return true;
  const margin = (most - least) / 2;
  return (
    (scale !== 1 || offset !== 0) &&
    limits.every(
      (limit) =>
        (limit - offset) / scale > least - margin && (limit - offset) / scale < most + margin,
    )
  );
}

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
  const scale = numbers('scale_factor').at(0) ?? 1;
  const offset = numbers('add_offset').at(0) ?? 0;
  const low = numbers('valid_range').at(0) ?? numbers('valid_min').at(0) ?? -Infinity;
  const high = numbers('valid_range').at(1) ?? numbers('valid_max').at(0) ?? Infinity;

  const declared = textAttribute(variable, '_Unsigned').toLowerCase();
  const byType = UNSIGNED.some((type) => stored instanceof type);
  const span = spanOf(stored, byType || declared === 'true');
  const physicalLimits =
    !isFloat(stored) &&
    ['valid_range', 'valid_min', 'valid_max'].some((name) => isFloat(attributes.get(name))) &&
    arePhysical([low, high].filter(Number.isFinite), span, scale, offset);
  // Before _Unsigned, limits that pass the top of a signed type said that it was unsigned.
  const byLimits =
    !declared &&
    !physicalLimits &&
    !(low < 0 && low > -Infinity) &&
    ((high > span[1] && high <= 2 * span[1] + 1) || (low >= 0 && high < 0));
  const unsigned = !isFloat(stored) && !byType && (declared === 'true' || byLimits);
  const wrap = unsigned ? 2 ** (8 * stored.BYTES_PER_ELEMENT) : 0;
  const asStored = (value: number): number =>
    stored instanceof Float32Array ? Math.fround(value) : value < 0 ? value + wrap : value;

  const fills = [
    ...(attributes.has('_FillValue') ? numbers('_FillValue') : defaultFills(stored)),
    ...numbers('missing_value'),
  ].map(asStored);
  const slack = Math.abs(scale) / 2;
  const [least, most] = physicalLimits
    ? [low - slack, high + slack]
    : [asStored(low), asStored(high)];

  // Beyond single precision nothing is a measurement.
  const bounds = physicalLimits
    ? [-Infinity, Infinity, Math.max(least, -HUGE), Math.min(most, HUGE)]
    : [least, most, -HUGE, HUGE];
  if (stored instanceof Float32Array && scale === 1 && offset === 0)
    mask(stored, out, Float32Array.of(Math.max(least, -HUGE), Math.min(most, HUGE), ...fills));
  else decode(stored, out, Float64Array.of(wrap, scale, offset, ...bounds, ...fills), fills.length);
  for (const mark of alsoMissing.map(Math.fround)) {
    for (let i = 0; i < stored.length; i++) if (Math.fround(out[i]) === mark) out[i] = NaN;
  }
}

/** Few enough to stay in the processor's cache. */
const PIECE = 8192;

function mask(stored: Float32Array, out: Float32Array | Float64Array, rule: Float32Array): void {
  inKernel((kernel) => {
    const [ruleAt, values] = [kernel.put(rule), kernel.reserve(4 * PIECE)];
    for (let first = 0; first < stored.length; first += PIECE) {
      const singles = kernel.floats(values, Math.min(PIECE, stored.length - first));
      singles.set(stored.subarray(first, first + PIECE));
      kernel.run.maskValues(values, singles.length, ruleAt, rule.length - 2);
      out.set(singles, first);
    }
  });
}

function decode(
  stored: NumberArray,
  out: Float32Array | Float64Array,
  rule: Float64Array,
  fills: number,
): void {
  inKernel((kernel) => {
    const [ruleAt, values, singles] = [
      kernel.put(rule),
      kernel.reserve(8 * PIECE),
      kernel.reserve(4 * PIECE),
    ];
    for (let first = 0; first < stored.length; first += PIECE) {
      const piece = stored.subarray(first, first + PIECE);
      const doubles = kernel.doubles(values, piece.length);
      doubles.set(piece);
      kernel.run.decodeValues(values, piece.length, ruleAt, fills, singles);
      out.set(out instanceof Float32Array ? kernel.floats(singles, piece.length) : doubles, first);
    }
  });
}
