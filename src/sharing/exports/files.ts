/** A map as a file. */
import { csvPieces } from './csv';
import { type MapFormat, requireFormatFor } from './formats';
import { geotiffOf, netcdfOf, placingWarning } from './grids';
import type { MapExport } from './record';

export interface Written {
  pieces: Iterable<string | Uint8Array<ArrayBuffer>>;
  warning?: string;
}

export function writeMap(exported: MapExport, format: MapFormat): Written {
  requireFormatFor(exported, format);
  if (format === 'csv' || !('grid' in exported)) return { pieces: csvPieces(exported) };
  return {
    pieces: format === 'nc' ? netcdfOf(exported) : [geotiffOf(exported)],
    warning: placingWarning(exported.grid, format),
  };
}
