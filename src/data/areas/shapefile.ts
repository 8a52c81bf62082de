/**
 * The polygons of a shapefile, from ESRI's technical description, and its dBASE table. Our own
 * reader, because shpjs gives holes to rings by their bounding boxes alone, and drops stray ones.
 */
import type { Sidecars } from '../formats/companions';
import { CUT_SHORT, viewOf } from '../formats/raw';
import { Refusal } from '../refusal';
import { type ByteSource, textOf } from '../source';
import type { Ring } from './area';
import type { Feature, Layer } from './feature';
import { nested, type Point, type Polygon, signedArea } from './geometry';

const HEADER = 100;
/** Plain, with heights, and with measures. Those come after the points. */
const POLYGON_TYPES = [5, 15, 25];

function polygonsOf(record: DataView): Polygon[] {
  if (!POLYGON_TYPES.includes(record.getInt32(0, true))) return [];
  const [parts, points] = [record.getUint32(36, true), record.getUint32(40, true)];
  const begin = 44 + 4 * parts;
  if (begin + 16 * points > record.byteLength) throw new Refusal('one of its shapes is damaged');
  const all = Array.from({ length: points }, (_, i): Point => [
    record.getFloat64(begin + 16 * i, true),
    record.getFloat64(begin + 16 * i + 8, true),
  ]);
  if (!all.every(([x, y]) => Number.isFinite(x + y)))
    throw new Refusal('one of its shapes is damaged');
  const startOf = (part: number): number =>
    part < parts ? record.getUint32(44 + 4 * part, true) : points;
  const [outers, holes]: Ring[][] = [[], []];
  for (let part = 0; part < parts; part++) {
    const ring = all.slice(startOf(part), startOf(part + 1));
    if (ring.length >= 3) (signedArea(ring) > 0 ? holes : outers).push(ring);
  }
  // A writer that winds its outer rings anticlockwise winds its holes the other way too.
  const size = (rings: Ring[]): number =>
    rings.reduce((sum, ring) => sum + Math.abs(signedArea(ring)), 0);
  return size(holes) > size(outers) ? nested(holes, outers) : nested(outers, holes);
}

function shapesOf(source: ByteSource): Polygon[][] {
  const bytes = source.read(0, source.size);
  const view = viewOf(bytes);
  // Lengths are in words of two bytes.
  const end = bytes.length < HEADER ? Infinity : 2 * view.getUint32(24);
  if (end > bytes.length) throw new Refusal(CUT_SHORT);
  const shapes: Polygon[][] = [];
  for (let at = HEADER; at + 8 < end;) {
    const next = at + 8 + 2 * view.getUint32(at + 4);
    shapes.push(polygonsOf(viewOf(bytes.subarray(at + 8, next))));
    at = next;
  }
  return shapes;
}

/** `page` is the text of the .cpg file, such as "UTF-8", "1252" or "88591". */
function decoderOf(page: string): (bytes: Uint8Array) => string {
  const label = page
    .trim()
    .replace(/^(ansi )?(?=125\d$|874$)/i, 'windows-')
    .replace(/^8859-?/, 'iso-8859-');
  const [utf8, western] = [new TextDecoder(), new TextDecoder('windows-1252')];
  try {
    const stated = new TextDecoder(label);
    return (bytes) => stated.decode(bytes);
  } catch {
    return (bytes) => (utf8.decode(bytes).includes('\uFFFD') ? western : utf8).decode(bytes);
  }
}

/** Undefined for a row that is marked as deleted. */
function rowsOf(table: ByteSource, page: string): (Feature['properties'] | undefined)[] {
  const bytes = table.read(0, table.size);
  if (bytes.length < 32) return [];
  const decode = decoderOf(page);
  const text = (at: number, length: number): string =>
    decode(bytes.subarray(at, at + length))
      .split('\0')[0]
      .trim();
  const [begin, rowLength] = [8, 10].map((at) => viewOf(bytes).getUint16(at, true));
  const columns: { key: string; offset: number; length: number }[] = [];
  for (let at = 32, offset = 1; at + 32 <= begin && bytes[at] !== 0x0d; at += 32) {
    columns.push({ key: text(at, 11), offset, length: bytes[at + 16] });
    offset += bytes[at + 16];
  }
  const rows: ReturnType<typeof rowsOf> = [];
  for (
    let at = begin;
    rowLength > columns.length && at + rowLength <= bytes.length;
    at += rowLength
  )
    rows.push(
      text(at, 1) === '*'
        ? undefined
        : columns.map(({ key, offset, length }) => [
            key,
            text(at + offset, length).replace(/^(\d+)\.0+$/, '$1'),
          ]),
    );
  return rows;
}

export function readShapefile(name: string, source: ByteSource, sidecars: Sidecars): Layer {
  const [table, page, system] = ['dbf', 'cpg', 'prj'].map((ending) => sidecars(source, ending));
  const rows = table ? rowsOf(table, page ? textOf(page) : '') : [];
  return {
    name,
    features: shapesOf(source).flatMap((polygons, i) => {
      const properties = i < rows.length ? rows[i] : [];
      return properties ? [{ polygons, properties }] : [];
    }),
    system: (system && textOf(system).trim()) || undefined,
  };
}
