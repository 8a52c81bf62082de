/** ESRI's ASCII grid: a few lines of header, and then one field's values from the north-west. */
import type { Container } from '../cf/container';
import { Refusal } from '../refusal';
import { type ByteSource, leadOf } from '../source';
import {
  countIn,
  esriPlacing,
  headerOf,
  numberFrom,
  numberIn,
  rasterOf,
  sidecarText,
} from './raster';
import { CUT_SHORT } from './raw';

const PIECE = 2 ** 20;
const MAX_WORD = 400;

/** Lines need not be rows. Some writers end with DOS's mark for the end of a file. */
function* wordsFrom(source: ByteSource, begin: number): Generator<string[]> {
  const decoder = new TextDecoder();
  let rest = '';
  for (let at = begin; at < source.size; at += PIECE) {
    const words = (rest + decoder.decode(source.read(at, PIECE))).split(/[\s\p{Cc}]+/u);
    rest = words.pop() ?? '';
    if (rest.length > MAX_WORD) break;
    yield words.filter(Boolean);
  }
  if (rest) yield [rest];
}

export function openEsriAscii(source: ByteSource, prj: ByteSource | undefined): Container {
  const lead = leadOf(source);
  // Some services put lines of their own first.
  const found = /\bn(cols|rows)[ \t]+\d+\s+((?!nan|null|inf|na\b)[a-z_]+[ \t]+\S+\s+)+/i.exec(lead);
  if (!found) throw new Refusal('its header is damaged or cut short');
  const [header, begin] = [headerOf(found[0]), found.index + found[0].length];
  const [rows, columns] = [countIn(header, 'nrows', 1), countIn(header, 'ncols', 1)];
  if (begin + 2 * rows * columns - 1 > source.size) throw new Refusal(CUT_SHORT);

  function read([, top, left]: number[], [, height, width]: number[]): Float32Array {
    const out = new Float32Array(height * width);
    let seen = 0;
    for (const words of wordsFrom(source, begin)) {
      for (const word of words) {
        const row = Math.floor(seen / columns) - top;
        const column = (seen++ % columns) - left;
        if (row < 0 || row >= height || column < 0 || column >= width) continue;
        const value = numberFrom(word);
        if (value === undefined)
          throw new Refusal(`"${word.slice(0, 20)}" in its row ${top + row + 1} is not a number`);
        out[row * width + column] = value;
      }
    }
    if (seen < rows * columns) throw new Refusal(CUT_SHORT);
    if (seen > rows * columns)
      throw new Refusal(`it has more values than the ${columns} × ${rows} that its header says`);
    return out;
  }

  const shape = [1, rows, columns];
  const missing = numberIn(header, 'nodata_value', 'nodata') ?? NaN;
  const attributes = new Map([['_FillValue', Float64Array.of(missing)]]);
  return rasterOf(
    { name: 'values', dimensions: ['time', 'y', 'x'], shape, attributes, chunks: shape, read },
    esriPlacing(header, rows),
    prj && sidecarText(prj),
  );
}
