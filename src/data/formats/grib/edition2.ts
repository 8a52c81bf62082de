/** A message of GRIB edition 2. Its sections may repeat, and each data section ends a field. */
import { viewOf } from '../raw';
import { ccsds } from './ccsds';
import { complex } from './complex';
import { geometryInTwo } from './edition2-grid';
import { dateAt, productOf } from './edition2-product';
import { REMEDIES, damaged, type Field, type Section, Unsupported } from './field';
import type { Message } from './message';
import { ieee, simple, type Span, type Unpack } from './packing';
import { png } from './png';

const OTHER_PACKINGS: Partial<Record<number, string>> = {
  40: 'JPEG 2000',
  61: 'logarithmic',
  200: 'run-length',
  40000: 'JPEG 2000',
  50001: 'second-order',
  50002: 'second-order',
};

function unpackerOf(section: Section): Unpack {
  const template = section.whole(10, 2);
  if (template === 4) return ieee(section.whole(12) === 1 ? 4 : 8);
  if (![0, 2, 3, 41, 42].includes(template))
    throw new Unsupported(
      `${OTHER_PACKINGS[template] ?? `template 5.${template}`} packing`,
      REMEDIES.repack,
    );
  const scaling = {
    reference: viewOf(section.part(12, 4)).getFloat32(0),
    binary: section.signed(16, 2),
    decimal: section.signed(18, 2),
    bits: section.whole(20),
  };
  if (template === 0) return simple(scaling);
  if (template === 41) return png(scaling);
  return template === 42 ? ccsds(scaling, section) : complex(scaling, section, template === 3);
}

const SECTION = { identification: 1, grid: 3, product: 4, packing: 5, bitmap: 6, data: 7 };
const BITMAP = { follows: 0, asBefore: 254, none: 255 };
/** No template that we read is longer. */
const HEAD = 128;

function fieldOf(
  message: Message,
  sections: Map<number, Section>,
  data: Span,
  earlier?: Span,
): Field {
  const section = (number: number): Section => {
    const found = sections.get(number);
    if (!found) throw damaged(`no section ${number}`);
    return found;
  };
  const [identification, packing] = [section(SECTION.identification), section(SECTION.packing)];
  const geometry = message.geometry(section(SECTION.grid), geometryInTwo);
  const [points, count] = [geometry.width * geometry.height, packing.whole(6, 4)];
  const use = section(SECTION.bitmap).whole(6);
  const bitmap = use === BITMAP.follows || use === BITMAP.asBefore ? earlier : undefined;
  if (bitmap ? points > 8 * bitmap[1] : use !== BITMAP.none || count !== points)
    throw damaged('a grid that does not match its values');
  const origin = {
    discipline: message.head(0, 7).whole(7),
    centre: identification.whole(6, 2),
    reference: dateAt(identification, 13),
  };
  const stored = { data, bitmap, stated: count, unpack: unpackerOf(packing) };
  const { parameter, level, member, reference, start, end, statistic } = productOf(
    section(SECTION.product),
    origin,
  );
  return { parameter, level, member, reference, start, end, statistic, geometry, stored };
}

/** Each is made on demand, since one that is not supported need not stop the others. */
export function* fieldsInTwo(message: Message, length: number): Generator<() => Field> {
  const sections = new Map<number, Section>();
  let bitmap: Span | undefined;
  for (let at = 16; at < length - 4;) {
    const head = message.head(at, 5);
    const [size, number] = [head.whole(1, 4), head.whole(5)];
    if (size < 5 || at + size > length - 4 || number < 1 || number > SECTION.data)
      throw damaged('sections that overrun it');
    const section = message.head(at, Math.min(size, HEAD));
    sections.set(number, section);
    if (number === SECTION.bitmap && section.whole(6) === BITMAP.follows)
      bitmap = [message.start + at + 6, size - 6];
    if (number === SECTION.data)
      yield fieldOf.bind(
        null,
        message,
        new Map(sections),
        [message.start + at + 5, size - 5],
        bitmap,
      );
    at += size;
  }
  if (!sections.has(SECTION.data)) throw damaged('no data');
}
