/** Whether a file is text, in which encoding, and how many lines it has. */
import { Question } from '../dataset';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { MAX_TEXT_BYTES, requireAtMost } from './limits';

export const NOT_DATA =
  'it is not NetCDF, GeoTIFF, GRIB, Zarr, NumPy, an ESRI grid, Excel, Parquet or a text table';

export const PIECE_BYTES = 1 << 17;

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows as a zero beside every ASCII character.
  const zeros = [0, 1].map(
    (parity) => bytes.filter((byte, i) => i % 2 === parity && byte === 0).length,
  );
  if (Math.max(...zeros) < bytes.length / 4 || Math.min(...zeros) > bytes.length / 50)
    return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

export function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding);
  } catch {
    throw new Question(`"${encoding}" is not the name of an encoding, as "windows-1251" is`, {
      topic: 'table',
    });
  }
}

/** The text from start to end, with "\n" after every line but perhaps the last. */
export function* piecesOf(source: ByteSource, encoding: string): Generator<string> {
  const decoder = decoderFor(encoding);
  let held = '';
  for (let at = 0; at < source.size; at += PIECE_BYTES) {
    const stream = at + PIECE_BYTES < source.size;
    let text = held + decoder.decode(source.read(at, PIECE_BYTES), { stream });
    // A line's end may lie across two pieces.
    held = stream && text.endsWith('\r') ? '\r' : '';
    if (held) text = text.slice(0, -1);
    if (at === 0) text = text.replace(/^ï»¿/, '');
    yield text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }
}

function requireTable(source: ByteSource, sample: string): void {
  const controls = [...sample].filter(
    (character) => character < ' ' && !'\t\n\r'.includes(character),
  );
  if (controls.length > 0.02 * sample.length + 2) throw new Refusal(NOT_DATA);
  if (/^\W*<(!doctype|html|\?xml)/i.test(sample))
    throw new Refusal('it is a web page or XML, not data');
  if (/^\s*(\{\s*"|\[\s*[[{])/.test(sample))
    throw new Refusal('it is JSON, so save it as CSV first');
  if (source.size > MAX_TEXT_BYTES) {
    throw new Refusal(
      `a table may have up to ${MAX_TEXT_BYTES / 1e6} MB, so split it or save it as NetCDF`,
    );
  }
}

export interface Survey {
  encoding: string;
  lines: number;
  notes: string[];
}

export function surveyOf(source: ByteSource, wanted: string | undefined): Survey {
  const lead = source.read(0, 4096);
  const encoding = markedEncoding(lead) ?? wanted;
  requireTable(source, decoderFor(encoding ?? 'windows-1252').decode(lead));
  let [lines, sinceBreak, invalid, foreign] = [1, 0, 0, 0];
  for (const text of piecesOf(source, encoding ?? 'utf-8')) {
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines++;
    const last = text.lastIndexOf('\n');
    sinceBreak = last < 0 ? sinceBreak + text.length : text.length - last;
    requireAtMost('rows', lines);
    requireAtMost('characters on a line', sinceBreak);
    if (!/[\u0080-\uffff]/.test(text)) continue;
    foreign += text.length - text.replace(/[\u0080-\uffff]+/g, '').length;
    invalid += text.length - text.replace(/\uFFFD+/g, '').length;
  }
  if (encoding || invalid === 0) return { encoding: encoding ?? 'utf-8', lines, notes: [] };
  if (foreign > 4 * invalid) {
    const notes = ['A few bytes are not valid UTF-8, and show as \uFFFD.'];
    return { encoding: 'utf-8', lines, notes };
  }
  const note =
    'The text is not UTF-8, so it is read as Windows-1252; if names look wrong, give the encoding (--encoding).';
  return { encoding: 'windows-1252', lines, notes: [note] };
}
