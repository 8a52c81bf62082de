/** Gzip (RFC 1952): one member, or several end to end, each followed by its checksum and size. */
import { Gunzip } from 'fflate';
import { Refusal } from '../../refusal';
import type { ByteSource } from '../../source';
import { MAX_UNPACKED_BYTES, TOO_LARGE } from '../limits';
import { viewOf } from '../raw';
import { crc32, damaged, decoded, MAX_RATIO, packedSource, understated } from './inflate';

const [HEADER, TRAILER] = [10, 8];
const SCAN = 2 ** 22;

const wordAt = (source: ByteSource, at: number): number =>
  viewOf(source.read(at, 4)).getUint32(0, true);

function* gunzipped(source: ByteSource): Generator<Uint8Array> {
  let crc = 0;
  const endMember = (end: number): void => {
    if (crc !== wordAt(source, end - TRAILER)) throw damaged();
    crc = 0;
  };
  yield* decoded(source, (emit) => {
    const decoder = new Gunzip((piece) => {
      crc = crc32(piece, crc);
      emit(piece);
    });
    decoder.onmember = endMember;
    return decoder;
  });
  endMember(source.size);
}

/** The sizes before whatever looks like a further member. Some may be data that only look so. */
function earlierSizes(source: ByteSource): number[] {
  const sizes: number[] = [];
  for (let offset = HEADER; offset < source.size; offset += SCAN) {
    const bytes = source.read(offset, 4 + SCAN + HEADER);
    for (let at = bytes.indexOf(0x1f, 4); at >= 0; at = bytes.indexOf(0x1f, at + 1)) {
      if (at >= 4 + SCAN || bytes[at + 1] !== 0x8b || bytes[at + 2] !== 8) continue;
      const [flags, effort, system] = [bytes[at + 3], bytes[at + 8], bytes[at + 9]];
      if (flags < 32 && effort <= 4 && (system < 20 || system === 255))
        sizes.push(viewOf(bytes).getUint32(at - 4, true));
    }
  }
  return sizes;
}

/** Only unpacking tells true members from false, but it can stop at the most that they declare. */
function measured(source: ByteSource, last: number, earlier: number[]): number {
  const declared = earlier.reduce((sum, size) => sum + size, last);
  // False members lie in data that were already packed, which the file cannot have shrunk much.
  if (declared > MAX_UNPACKED_BYTES && last > 2 * source.size) throw new Refusal(TOO_LARGE);
  let size = 0;
  for (const { length } of gunzipped(source)) {
    size += length;
    if (size > declared) throw understated();
    // Having outgrown the last member, it is known to have several.
    if (size > last && declared > MAX_UNPACKED_BYTES) throw new Refusal(TOO_LARGE);
  }
  return size;
}

export function gunzip(source: ByteSource): ByteSource {
  if (source.size < HEADER + TRAILER) throw damaged();
  const last = wordAt(source, source.size - 4);
  if (last > MAX_RATIO * source.size) throw damaged();
  if (last > MAX_UNPACKED_BYTES) throw new Refusal(`either it is cut short or ${TOO_LARGE}`);
  const earlier = earlierSizes(source);
  const size = earlier.length > 0 || last === 0 ? measured(source, last, earlier) : last;
  return { ...source, ...packedSource(source.name, size, () => gunzipped(source)) };
}
