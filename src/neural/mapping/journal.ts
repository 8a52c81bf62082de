/** A map's finished tiles as bytes, from which an interrupted job goes on. Only the same build reads them. */
import { type Box, cellCount } from '../../data/fields';
import { joined } from '../../data/source';
import { emptyMap, type MapResult } from '../../results/map';
import type { Column } from '../../results/row';

export interface Journal {
  /** What earlier runs added, whole. */
  earlier: () => Iterable<Uint8Array>;
  add: (entry: Uint8Array) => void;
}

const NEW_LINE = 10;

function arraysOf({ status, flags, suspects, columns }: MapResult): Uint8Array[] {
  return [status, flags, suspects, ...Object.values(columns)].map(
    ({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength),
  );
}

export function entryOf(tile: Box, result: MapResult): Uint8Array {
  const heading = JSON.stringify({ tile, names: Object.keys(result.columns) });
  return joined([new TextEncoder().encode(`${heading}\n`), ...arraysOf(result)]);
}

export function tileIn(entry: Uint8Array): [Box, MapResult] {
  let at = entry.indexOf(NEW_LINE) + 1;
  const { tile, names } = JSON.parse(new TextDecoder().decode(entry.subarray(0, at))) as {
    tile: Box;
    names: Column[];
  };
  const result = emptyMap(cellCount(tile));
  for (const name of names) result.columns[name] = new Float32Array(cellCount(tile));
  for (const array of arraysOf(result)) array.set(entry.subarray(at, (at += array.length)));
  return [tile, result];
}
