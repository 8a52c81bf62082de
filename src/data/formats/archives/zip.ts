/**
 * Zip and Zip64, from PKWARE's application note. Our own reader, because unzipit does not say where
 * a member lies, so that none could be read in place, and does not check checksums.
 */
import { Refusal } from '../../refusal';
import { type ByteSource, type Folder, partOf } from '../../source';
import { requireFewMembers } from '../limits';
import { viewOf } from '../raw';
import { inflated, MAX_RATIO, packedSource } from './inflate';
import { decodeName, folderOf, type Member } from './tree';

const MARK = { local: 0x04034b50, entry: 0x02014b50, end: 0x06054b50, locator: 0x07064b50 };
const LENGTH = { local: 30, entry: 46, end: 22, locator: 20, end64: 56 };
const [STORED, DEFLATED] = [0, 8];
const METHODS: Partial<Record<number, string>> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
};
/** In a 32-bit field whose value is in the Zip64 record instead. */
const ELSEWHERE = 0xffffffff;

/** The upper half of code page 437, which names are in unless they are UTF-8. */
const DOS =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

const damaged = (): Refusal => new Refusal('it is a zip archive that is damaged or cut short');

function bytesAt(source: ByteSource, at: number, length: number): Uint8Array {
  if (at < 0 || at + length > source.size) throw damaged();
  return source.read(at, length);
}

const longAt = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

function directoryOf(source: ByteSource): { count: number; length: number; begin: number } {
  // The archive's comment, of up to 64 kB, comes last.
  const length = Math.min(source.size, 2 ** 16 + LENGTH.end + LENGTH.locator);
  const tail = viewOf(source.read(source.size - length, length));
  let at = length - LENGTH.end;
  while (at >= 0 && tail.getUint32(at, true) !== MARK.end) at--;
  if (at < 0) throw damaged();
  if (at >= LENGTH.locator && tail.getUint32(at - LENGTH.locator, true) === MARK.locator) {
    const end = viewOf(bytesAt(source, longAt(tail, at - 12), LENGTH.end64));
    return { count: longAt(end, 32), length: longAt(end, 40), begin: longAt(end, 48) };
  }
  return {
    count: tail.getUint16(at + 10, true),
    length: tail.getUint32(at + 12, true),
    begin: tail.getUint32(at + 16, true),
  };
}

/** `fields`, with those that overflowed taken from the Zip64 record in `extra`. */
function widened(fields: number[], extra: DataView): number[] {
  let at = 0;
  while (at + 4 <= extra.byteLength && extra.getUint16(at, true) !== 1)
    at += 4 + extra.getUint16(at + 2, true);
  at += 4;
  return fields.map((value) => {
    if (value !== ELSEWHERE) return value;
    at += 8;
    if (at > extra.byteLength) throw damaged();
    return longAt(extra, at - 8);
  });
}

interface Entry {
  encrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

function memberOf(source: ByteSource, name: string, entry: Entry): ByteSource {
  const { encrypted, method, checksum, size, packedSize, offset } = entry;
  if (encrypted) throw new Refusal('it is a zip archive with a password, so unpack it first');
  const header = viewOf(bytesAt(source, offset, LENGTH.local));
  const begin = offset + LENGTH.local + header.getUint16(26, true) + header.getUint16(28, true);
  if (header.getUint32(0, true) !== MARK.local || begin + packedSize > source.size) throw damaged();
  const stored = partOf(source, name, begin, packedSize);
  if (method === STORED && size === packedSize) return stored;
  if (method === DEFLATED && size <= MAX_RATIO * packedSize)
    return packedSource(name, size, () => inflated(stored, checksum));
  if (method === STORED || method === DEFLATED) throw damaged();
  throw new Refusal(
    `it is a zip archive compressed with ${METHODS[method] ?? `method ${method}`}, so unpack it first`,
  );
}

/** `unpackedBytes` is what its members declare, and none can give more than it declares. */
export function openZip(source: ByteSource): Folder & { unpackedBytes: number } {
  const { count, length, begin } = directoryOf(source);
  requireFewMembers(count);
  const directory = bytesAt(source, begin, length);
  const view = viewOf(directory);
  const members: Member[] = [];
  let [unpackedBytes, packedBytes] = [0, 0];
  // By length, since some writers let the count overflow.
  for (let at = 0, seen = 1; at < length || seen <= count; seen++) {
    requireFewMembers(seen);
    if (at + LENGTH.entry > length || view.getUint32(at, true) !== MARK.entry) throw damaged();
    const short = (field: number): number => view.getUint16(at + field, true);
    const word = (field: number): number => view.getUint32(at + field, true);
    const nameEnd = at + LENGTH.entry + short(28);
    const path = decodeName(
      directory.subarray(at + LENGTH.entry, nameEnd),
      (byte) => DOS[byte - 128],
    );
    const extra = viewOf(directory.subarray(nameEnd, nameEnd + short(30)));
    const [size, packedSize, offset] = widened([word(24), word(20), word(42)], extra);
    const encrypted = Boolean(short(8) & 1);
    const entry = { encrypted, method: short(10), checksum: word(16), size, packedSize, offset };
    if (!/[\\/]$/.test(path))
      members.push([path, (name): ByteSource => memberOf(source, name, entry)]);
    unpackedBytes += size;
    packedBytes += packedSize;
    at = nameEnd + short(30) + short(32);
  }
  // Members that overlap could repeat the same bytes without end.
  if (packedBytes > source.size) throw damaged();
  return { ...folderOf(source.name, members), unpackedBytes };
}
