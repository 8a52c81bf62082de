/** Finds the messages in a file, between which there may be padding or the headers of bulletins. */
import { Refusal } from '../../refusal';
import type { ByteSource } from '../../source';
import { CUT_SHORT } from '../raw';
import { Section } from './field';
import { checked, type Geometry } from './grids';

/** Offsets count from the message's first byte. */
export interface Message {
  start: number;
  edition: number;
  /** For the few bytes of a header. */
  head: (offset: number, length: number) => Section;
  /** What `describe` makes of a grid's section, worked out once for each grid of the file. */
  geometry: (section: Section, describe: (section: Section) => Geometry) => Geometry;
}

/** Enough for the end of one message and the headers of the next, in one read. */
const WINDOW = 4096;
const SIGNATURE = [71, 82, 73, 66];

/** Gives the first message at or after an offset. */
export function messageFinder(source: ByteSource): (from: number) => Message | undefined {
  let [held, heldAt]: [Uint8Array, number] = [new Uint8Array(0), 0];
  /** From `at` on, with at least `length` bytes unless the file ends. */
  const bytesFrom = (at: number, length: number): Uint8Array => {
    if (at < heldAt || at + length > heldAt + held.length)
      [held, heldAt] = [new Uint8Array(source.read(at, Math.max(length, WINDOW))), at];
    return held.subarray(at - heldAt);
  };
  const grids = new Map<string, Geometry>();
  const geometry: Message['geometry'] = (section, describe) => {
    const key = section.bytes.join();
    const known = grids.get(key) ?? checked(describe(section));
    grids.set(key, known);
    return known;
  };
  const messageAt = (start: number, edition: number): Message => ({
    start,
    edition,
    head: (offset, length): Section => {
      if (start + offset + length > source.size) throw new Refusal(CUT_SHORT);
      return new Section(bytesFrom(start + offset, length).subarray(0, length));
    },
    geometry,
  });
  return (from) => {
    for (let at = from; at < source.size; at++) {
      const bytes = bytesFrom(at, 8);
      if (SIGNATURE.every((byte, i) => i >= bytes.length || bytes[i] === byte)) {
        if (bytes.length < 8) throw new Refusal(CUT_SHORT);
        if (bytes[7] === 1 || bytes[7] === 2) return messageAt(at, bytes[7]);
      }
      const next = bytes.indexOf(SIGNATURE[0], 1);
      at += (next < 0 ? bytes.length : next) - 1;
    }
    return undefined;
  };
}
