/** ENVI's header for a raw raster, put into the keys of ESRI's. */
import { Refusal } from '../refusal';
import type { Header } from './raster';

/** By ENVI's code. */
const TYPES: Partial<Record<string, [pixeltype: string, nbits: number]>> = {
  1: ['unsigned', 8],
  2: ['signed', 16],
  3: ['signed', 32],
  4: ['float', 32],
  5: ['float', 64],
  12: ['unsigned', 16],
  13: ['unsigned', 32],
  14: ['signed', 64],
  15: ['unsigned', 64],
};

const RENAMED = {
  samples: 'ncols',
  lines: 'nrows',
  bands: 'nbands',
  interleave: 'layout',
  'header offset': 'skipbytes',
  'data ignore value': 'nodata',
};

/** It ties a point of the image, counted from 1 at the outer corner, to a point of the map. */
function place(header: Header, mapInfo: string): void {
  if (Number(/rotation\s*=\s*([-\d.]+)/i.exec(mapInfo)?.[1] ?? 0) !== 0) return;
  const [column, row, x, y, xStep, yStep] = mapInfo.split(',').slice(1).map(Number);
  header.set('ulxmap', String(x + (1.5 - column) * xStep)).set('xdim', String(xStep));
  header.set('ulymap', String(y - (1.5 - row) * yStep)).set('ydim', String(yStep));
  if (header.has('coordinate system string')) return;
  if (/^geographic/i.test(mapInfo)) header.set('coordinate system string', 'Projection GEOGRAPHIC');
  else if (/^utm|units\s*=\s*met/i.test(mapInfo))
    header.set('coordinate system string', 'Units METERS');
}

export function enviAsEsri(text: string): Header {
  const header: Header = new Map(
    Array.from(text.matchAll(/^([\w \t]{1,80})=[ \t]*(?:\{([^{}]*)\}|(.*))/gm), (match) => [
      match[1].trim().toLowerCase(),
      (match.at(2) ?? match[3]).trim(),
    ]),
  );
  for (const [envi, esri] of Object.entries(RENAMED)) {
    const value = header.get(envi);
    if (value) header.set(esri, value);
  }
  const type = TYPES[Number(header.get('data type'))];
  if (!type) throw new Refusal('its ENVI header gives a type of value that is not read');
  header.set('pixeltype', type[0]).set('nbits', String(type[1]));
  if (header.has('byte order'))
    header.set('byteorder', header.get('byte order') === '1' ? 'M' : 'I');
  for (const key of ['data gain values', 'data offset values']) {
    const values = [...new Set(header.get(key)?.split(',').map(Number))];
    if (values.length > 1)
      throw new Refusal(
        'its bands have different scales, so copy it with "gdal_translate -unscale -ot Float32"',
      );
    if (values.length > 0) header.set(key, String(values[0]));
  }
  const mapInfo = header.get('map info');
  if (mapInfo) place(header, mapInfo);
  return header;
}
