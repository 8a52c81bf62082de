/** What comes along with data and is none: sidecars, documents and the litter of file managers. */
import { baseName } from '../cf/container';
import type { ByteSource } from '../source';

const withoutGzip = (name: string): string => name.replace(/\.gz$/i, '');

/** In lower case, without the dot. */
export const extensionOf = (name: string): string =>
  /\.(\w+)$/.exec(withoutGzip(name))?.[1].toLowerCase() ?? '';

/** Not worth a mention. `name` has no folders before it. */
export const isLitter = (name: string): boolean =>
  /^(\.(?!z(array|attrs|group|metadata)$)|__MACOSX\/?$|~\$|(thumbs\.db|desktop\.ini)$)/i.test(name);

/** Only the name tells: an overview is a TIFF, and a world file a column of numbers. */
export const isSidecar = (name: string): boolean =>
  /\.(hdr|prj|stx|clr|aux|aux\.(xml|json)|(tiff?|bil|flt|asc|nc)\.xml|ovr|rrd|msk|wld|tfwx?|tiff?w|blw|bilw|tailmap|qml|cpg|vat\.dbf|md5|sha\d+(sum)?)$/i.test(
    withoutGzip(name),
  );

/** Finds the sidecar of `source` that has an extension. */
export type Sidecars = (source: ByteSource, extension: string) => ByteSource | undefined;

/** They are looked for among `sources`, and then on the disk. */
export function sidecarsAmong(sources: ByteSource[]): Sidecars {
  const byName = new Map(sources.map((one) => [withoutGzip(one.name).toLowerCase(), one]));
  return (source, extension) => {
    const whole = withoutGzip(source.name);
    const names = [whole.replace(/\.\w+$/, ''), whole].flatMap((stem) =>
      [extension, extension.toUpperCase()].map((ending) => `${stem}.${ending}`),
    );
    for (const name of names) {
      const found = byName.get(name.toLowerCase()) ?? source.beside?.(name);
      if (found && found.name !== source.name) return found;
    }
    return undefined;
  };
}

const SAMPLE = 2 ** 16;

/** Undefined for what is not text. Good enough, in any encoding, to find digits and separators. */
export function sampleText(source: ByteSource): string | undefined {
  const bytes = source.read(0, SAMPLE);
  // UTF-16 has a mark, or a zero beside each of its first characters.
  const wide =
    bytes[0] + bytes[1] === 0xff + 0xfe ||
    bytes.subarray(1, 12).every((byte, i) => (byte === 0) !== (bytes[i] === 0));
  const kept = wide ? bytes.filter(Boolean) : bytes;
  const controls = kept.filter((byte) => byte < 9 || (byte > 13 && byte < 32)).length;
  return controls > 0.02 * kept.length + 2 ? undefined : new TextDecoder().decode(kept);
}

const NUMBER = /^["' ]*[-+−]?[.,]?\d[\d.,:/ TZeE+-]*["' ]*$/;

const linesOf = (text: string): string[] =>
  text.split(/[\r\n]+/).filter((line) => /^\s*[^\s#]/.test(line));

function isNumeric(line: string): boolean {
  const words = line.split(/[,;|\s]+/).filter(Boolean);
  return words.filter((word) => NUMBER.test(word)).length >= 0.4 * Math.max(1, words.length);
}

/** Whether many are rows of numbers, or have a number among as many cells as the line before. */
function areRows(lines: string[]): boolean {
  const cells = lines.map((line) => line.split(/[,;|\t]/));
  const isSteady = (i: number): boolean =>
    cells[i].length > 1 &&
    cells[i].length === cells[i - 1]?.length &&
    cells[i].some((cell) => NUMBER.test(cell));
  const rows = lines.filter((line, i) => isNumeric(line) || isSteady(i));
  return rows.length >= Math.min(30, 0.25 * lines.length) && rows.length > 0;
}

const DOCUMENT =
  /(^|[^a-z])(read.?me|liesmich|lisez.?moi|l[eé]ame|licen[cs]e|lizenz|copying|copyright|citation|terms|changelog|manifest|provenance|checksums?|(md5|sha\d+)(sums?)?)([^a-z]|$)/i;
const METADATA =
  /(^|[^a-z])(m[eé]ta.?(dat|donn)[a-zé]*|meta|info|codebook|dictionary|legend|variables|parameters|elements|sources|flags)([^a-z]|$)/i;
const POSITIONS = /(^|[^a-z])(lat|latitud[a-z]*|[a-z]*breite|northing|y)([^a-z]|$)/i;
const MARKUP = /^(%PDF|\{\\rtf|\W{0,4}<[!?a-z]|\s*\{\s*"|\s*\[\s*[[{])/i;

export const isNamedAsDocument = (name: string): boolean => DOCUMENT.test(baseName(name));

/** For a file that no reader knows by its first bytes. */
export function mayBeTable(source: ByteSource): boolean {
  const text = sampleText(source);
  const lines = linesOf(text ?? '');
  if (!text || MARKUP.test(text) || !areRows(lines)) return false;
  const name = baseName(source.name);
  if (!DOCUMENT.test(name) && !METADATA.test(name)) return true;
  // Despite its name it may be a series, or the list of sites.
  return (
    lines.filter(isNumeric).length >= 25 ||
    (!DOCUMENT.test(name) && POSITIONS.test(text.slice(0, 2000)))
  );
}
