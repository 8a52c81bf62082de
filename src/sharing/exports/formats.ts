/** The formats in which a map can be written, by file extension. */
import type { Layout } from '../../data/dataset';
import { Refusal, requireAmong } from '../../data/refusal';

export const MAP_FORMATS = ['csv', 'nc', 'tif'] as const;
export type MapFormat = (typeof MAP_FORMATS)[number];

export const FORMAT_LABELS: Record<MapFormat, string> = {
  csv: 'CSV',
  nc: 'NetCDF',
  tif: 'GeoTIFF',
};

export const formatsFor = (layout: Layout): readonly MapFormat[] =>
  'grid' in layout ? MAP_FORMATS : ['csv'];

export function formatOfPath(path: string): MapFormat {
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase().replace('tiff', 'tif');
  const format = MAP_FORMATS.find((known) => known === extension);
  if (!format) throw new Refusal(`--out must end in .csv, .nc or .tif, unlike ${path}.`);
  return format;
}

export function requireFormatFor(layout: Layout, format: MapFormat): void {
  requireAmong('The format', format, MAP_FORMATS);
  if (!formatsFor(layout).includes(format))
    throw new Refusal('A map of stations has no grid, so it can be written only as .csv.');
}
