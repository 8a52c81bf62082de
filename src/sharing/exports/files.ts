/** The formats in which a map can be written, by file extension. */
import { Refusal } from '../../data/refusal';
import { csvPieces } from './csv';
import { geotiffOf, netcdfOf, placingWarning } from './grids';
import type { MapExport } from './record';

export const MAP_FORMATS = ['csv', 'nc', 'tif'] as const;
export type MapFormat = (typeof MAP_FORMATS)[number];

export interface Written {
  pieces: Iterable<string | Uint8Array<ArrayBuffer>>;
  warning?: string;
}

export function writeMap(exported: MapExport, format: MapFormat): Written {
  if (format === 'csv') return { pieces: csvPieces(exported) };
  if (!('grid' in exported))
    throw new Refusal('A map of stations has no grid, so it can be written only as .csv.');
  return {
    pieces: [(format === 'nc' ? netcdfOf : geotiffOf)(exported)],
    warning: placingWarning(exported.grid, format),
  };
}
