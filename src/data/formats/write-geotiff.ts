/**
 * Writes bands of 32-bit floats as an uncompressed GeoTIFF, with GDAL's tags for names, metadata
 * and missing values. Our own because the writer of geotiff.js has room for only 1,000 bytes of tags.
 */
import { extentOf, type Grid, type Properties, samplesAlong } from '../grid';
import { GEO_DOUBLES, GEO_TEXT, KEY, LONGITUDE_LATITUDE } from './crs/keys';
import { geoKeysFor, planeOf } from './projections';

export interface Band {
  name: string;
  units: string;
  /** In the order of a field. NaN is missing. */
  values: ArrayLike<number>;
}

type TagValue = Uint16Array | Uint32Array | Float64Array | string;
type Tags = Record<number, TagValue>;

const shorts = (...values: number[]): Uint16Array => Uint16Array.from(values);

/** Keys whose one value is a real number. */
const isReal = (key: number): boolean =>
  [2053, 2055, 2057, 2058, 2059, 2061, 2062].includes(key) || (key >= 3077 && key <= 3096);

function geoKeyTags(keys: Properties): Tags {
  // Whatever the source said, our tie points count from the corner of a cell.
  const entries = Object.entries({ ...keys, [KEY.rasterType]: [1] });
  const doubles: number[] = [];
  let text = '';
  const directory = entries.flatMap(([name, value]: [string, Properties[string]]) => {
    const key = Number(name);
    if (typeof value === 'string') {
      const ascii = `${value.replace(/[^ -~]/g, '?')}|`;
      return [key, GEO_TEXT, ascii.length, (text += ascii).length - ascii.length];
    }
    return isReal(key)
      ? [key, GEO_DOUBLES, value.length, doubles.push(...value) - value.length]
      : [key, 0, 1, value[0]];
  });
  const tags: Tags = { 34735: shorts(1, 1, 0, entries.length, ...directory) };
  if (doubles.length > 0) tags[GEO_DOUBLES] = Float64Array.from(doubles);
  if (text) tags[GEO_TEXT] = text;
  return tags;
}

const CONTROL_POINTS = 16;

/** An affine map where there is a coordinate system for one, and otherwise ground control points. */
function placingTags(grid: Grid, columns: number[], rows: number[]): Tags {
  const keys = geoKeysFor(grid);
  const { lonLat } = grid;
  if (!keys && lonLat) {
    const spread = ({ length }: number[]): number[] => [
      ...new Set(
        Array.from({ length: CONTROL_POINTS }, (_, i) =>
          Math.round((i * (length - 1)) / (CONTROL_POINTS - 1)),
        ),
      ),
    ];
    const points = spread(rows).flatMap((j) =>
      spread(columns).flatMap((i) => {
        const cell = rows[j] < 0 || columns[i] < 0 ? -1 : rows[j] * grid.x.length + columns[i];
        const [lon, lat] = [lonLat.lon[cell], lonLat.lat[cell]];
        return Number.isFinite(lon + lat) ? [i + 0.5, j + 0.5, 0, lon, lat, 0] : [];
      }),
    );
    return { 33922: Float64Array.from(points), ...geoKeyTags(LONGITUDE_LATITUDE) };
  }
  const { stretch } = planeOf(grid);
  const [west, east, south, north] = [grid.x, grid.y]
    .flatMap(extentOf)
    .map((edge) => edge * stretch);
  return {
    33550: Float64Array.of((east - west) / columns.length, (north - south) / rows.length, 0),
    33922: Float64Array.of(0, 0, 0, west, north, 0),
    ...(keys && geoKeyTags(keys)),
  };
}

const escapeXml = (text: string): string =>
  text
    .replace(/\p{Cc}/gu, ' ')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');

/** GDAL unescapes an item's text twice. */
function metadataXml(metadata: Record<string, string>, bands: Band[]): string {
  const item = (attributes: string, text: string): string =>
    `<Item ${attributes}>${escapeXml(escapeXml(text))}</Item>`;
  const items = [
    ...Object.entries(metadata).map(([name, text]) => item(`name="${name}"`, text)),
    ...bands.flatMap(({ name, units }, i) => [
      item(`name="DESCRIPTION" sample="${i}" role="description"`, name),
      ...(units ? [item(`name="UNITTYPE" sample="${i}" role="unittype"`, units)] : []),
    ]),
  ];
  return `<GDALMetadata>${items.join('')}</GDALMetadata>`;
}

/** The header, then the bands, then the one directory and its longer values. Little-endian. */
function assemble(pixels: Float32Array, tags: Tags): Uint8Array<ArrayBuffer> {
  const entries = Object.entries(tags).map(([tag, value]) => {
    const array = typeof value === 'string' ? new TextEncoder().encode(`${value}\0`) : value;
    const type = { 1: 2, 2: 3, 4: 4, 8: 12 }[array.BYTES_PER_ELEMENT] ?? 0;
    return {
      tag: Number(tag),
      type,
      count: array.length,
      bytes: new Uint8Array(array.buffer, 0, array.byteLength),
    };
  });
  const directory = 8 + pixels.byteLength;
  let end = directory + 6 + 12 * entries.length;
  const file = new Uint8Array(entries.reduce((sum, { bytes }) => sum + bytes.length + 1, end));
  const view = new DataView(file.buffer);
  file.set([0x49, 0x49, 42, 0]);
  view.setUint32(4, directory, true);
  file.set(new Uint8Array(pixels.buffer), 8);
  view.setUint16(directory, entries.length, true);
  entries.forEach(({ tag, type, count, bytes }, i) => {
    const at = directory + 2 + 12 * i;
    view.setUint16(at, tag, true);
    view.setUint16(at + 2, type, true);
    view.setUint32(at + 4, count, true);
    if (bytes.length <= 4) return file.set(bytes, at + 8);
    view.setUint32(at + 8, end, true);
    file.set(bytes, end);
    end += bytes.length + (bytes.length % 2);
  });
  return file.subarray(0, end);
}

/** An unevenly spaced grid is sampled on a finer, even one, which is all that GeoTIFF can hold. */
export function writeGeotiff(
  grid: Grid,
  bands: Band[],
  metadata: Record<string, string>,
): Uint8Array<ArrayBuffer> {
  const [columns, rows] = [samplesAlong(grid.x, 4), samplesAlong(grid.y, 4).reverse()];
  const size = columns.length * rows.length;
  const pixels = new Float32Array(bands.length * size);
  let at = 0;
  for (const { values } of bands) {
    for (const row of rows) {
      for (const column of columns)
        pixels[at++] = row < 0 || column < 0 ? NaN : values[row * grid.x.length + column];
    }
  }
  const perBand = (value: number): Uint16Array => new Uint16Array(bands.length).fill(value);
  return assemble(pixels, {
    256: Uint32Array.of(columns.length),
    257: Uint32Array.of(rows.length),
    258: perBand(32),
    259: shorts(1), // no compression
    262: shorts(1), // grey
    273: Uint32Array.from(bands, (_, i) => 8 + 4 * size * i),
    277: shorts(bands.length),
    278: Uint32Array.of(rows.length),
    279: Uint32Array.from(bands, () => 4 * size),
    284: shorts(2), // band after band
    338: perBand(0).slice(1), // the further bands are not colours
    339: perBand(3), // floating point
    ...placingTags(grid, columns, rows),
    42112: metadataXml(metadata, bands),
    42113: 'nan',
  });
}
