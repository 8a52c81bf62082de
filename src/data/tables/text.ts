/** CSV and its relatives: the encoding, the separator, then the cells, through Papa Parse. */
import Papa from 'papaparse';
import { Question } from '../dataset';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { MAX_TABLE_BYTES, type Sheet } from './table';

const NOT_DATA = 'it is not NetCDF, GeoTIFF, Zarr, NumPy, Excel or a text table';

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

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding);
  } catch {
    throw new Question(`"${encoding}" is not the name of an encoding, as "windows-1251" is`, {
      topic: 'table',
    });
  }
}

function decode(source: ByteSource, wanted: string | undefined): { text: string; notes: string[] } {
  const lead = source.read(0, 4096);
  const encoding = markedEncoding(lead) ?? wanted;
  const sample = decoderFor(encoding ?? 'windows-1252').decode(lead);
  const controls = [...sample].filter(
    (character) => character < ' ' && !'\t\n\r'.includes(character),
  );
  if (controls.length > 0.02 * sample.length + 2) throw new Refusal(NOT_DATA);
  if (/^\W*<(!doctype|html|\?xml)/i.test(sample))
    throw new Refusal('it is a web page or XML, not data');
  if (/^\s*(\{\s*"|\[\s*[[{])/.test(sample))
    throw new Refusal('it is JSON, so save it as CSV first');
  if (source.size > MAX_TABLE_BYTES) {
    throw new Refusal(
      `a table may have up to ${MAX_TABLE_BYTES / 1e6} MB, so split it or save it as NetCDF`,
    );
  }
  const bytes = source.read(0, source.size);
  if (encoding) return { text: decoderFor(encoding).decode(bytes), notes: [] };
  const unicode = decoderFor('utf-8').decode(bytes);
  const count = (pattern: RegExp): number => unicode.length - unicode.replace(pattern, '').length;
  const invalid = count(/\uFFFD/g);
  if (invalid === 0) return { text: unicode, notes: [] };
  if (count(/\P{ASCII}/gu) > 4 * invalid)
    return { text: unicode, notes: ['A few bytes are not valid UTF-8, and show as \uFFFD.'] };
  const note =
    'The text is not UTF-8, so it is read as Windows-1252; if names look wrong, give the encoding (--encoding).';
  return { text: decoderFor('windows-1252').decode(bytes).replace(/^ï»¿/, ''), notes: [note] };
}

/** Commas come late, since where another separator fits as well, they are decimal marks. */
const SEPARATORS = ['\t', ';', '|', ',', ' '];

function split(text: string, delimiter: string, preview: number = 0): string[][] {
  const tidy =
    delimiter === ' ' ? text.replace(/^[ \t]+|[ \t]+$/gm, '').replace(/[ \t]+/g, ' ') : text;
  // A quote after a separator and a space still opens a field.
  const opened =
    delimiter === '\t' || delimiter === ' ' ? tidy : tidy.replace(/([,;|]) +"/g, '$1"');
  return Papa.parse<string[]>(opened, { delimiter, newline: '\n', preview }).data;
}

/** The first separator that splits most lines into one number of cells, or else the one that splits most. */
function separatorOf(text: string): string | undefined {
  const sample = text.slice(0, 1e6).replace(/^[ \t]*(#.*)?\n/gm, '');
  const scored = SEPARATORS.map((separator) => {
    const widths = split(sample, separator, 300).map(({ length }) => length);
    const counts = new Map<number, number>();
    for (const width of widths) if (width > 1) counts.set(width, (counts.get(width) ?? 0) + 1);
    const splits = widths.filter((width) => width > 1).length / widths.length;
    return { separator, splits, steady: Math.max(0, ...counts.values()) / widths.length };
  });
  const marked = scored.slice(0, -1);
  const best =
    marked.find(({ steady }) => steady > 0.6) ??
    marked.find(({ splits }) => splits > 0.25) ??
    scored.find(({ steady }) => steady > 0.5);
  return best?.separator;
}

export function readDelimited(source: ByteSource, encoding: string | undefined): Sheet[] {
  const { text: raw, notes } = decode(source, encoding);
  const lines = raw.replace(/\r\n?/g, '\n');
  // Excel's own hint, left as an empty line so that line numbers hold.
  const hint = /^"?sep=(.)"?(?=\n)/i.exec(lines);
  const text = lines.slice(hint?.[0].length);
  const separator = hint?.[1] ?? separatorOf(text);
  if (!separator) throw new Refusal(NOT_DATA);
  return [
    {
      name: '',
      rows: split(text, separator),
      notes,
      decimal: separator === ',' ? 'point' : undefined,
    },
  ];
}
