/**
 * GRIB editions 1 and 2 on regular grids, after the WMO's Manual on Codes. The code is our own since
 * we know of no JavaScript library that reads both editions and CCSDS without native code.
 * Opening reads only the headers, and a field is unpacked when it is asked for.
 */
import type { Container } from '../../cf/container';
import { Refusal } from '../../refusal';
import type { ByteSource } from '../../source';
import { CUT_SHORT } from '../raw';
import { fieldInOne, layoutInOne } from './edition1';
import { fieldsInTwo } from './edition2';
import { damaged, type Field, Unsupported } from './field';
import { messageFinder } from './message';
import { seriesOf } from './series';
import { containerOf } from './variables';

export { isGrib } from './signature';

const MAX_FIELDS = 500_000;
const MAX_VARIABLES = 2000;
/** The text "7777". */
const END = 0x37373737;

function* fieldsIn(source: ByteSource): Generator<() => Field> {
  const find = messageFinder(source);
  for (let message = find(0); message;) {
    const length =
      message.edition === 1 ? layoutInOne(message).length : message.head(8, 8).whole(1, 8);
    if (message.start + length > source.size) throw new Refusal(CUT_SHORT);
    if (length < 20) throw damaged('an impossible length');
    if (message.edition === 1) yield fieldInOne.bind(null, message);
    else yield* fieldsInTwo(message, length);
    if (message.head(length - 4, 4).whole(1, 4) !== END)
      throw damaged('no end where its length says');
    message = find(message.start + length);
  }
}

export function openGrib(source: ByteSource): Container {
  const fields: Field[] = [];
  const passed = new Map<string, Unsupported>();
  let count = 0;
  for (const make of fieldsIn(source)) {
    if (++count > MAX_FIELDS)
      throw new Refusal(
        `it has over ${MAX_FIELDS.toLocaleString('en')} GRIB fields, so pick some with "grib_copy -w" first`,
      );
    try {
      fields.push(make());
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      passed.set(error.kind, error);
    }
  }
  const reason = [...passed.values()].at(0);
  if (fields.length === 0) throw reason ?? damaged('an edition other than 1 or 2');
  const notes = reason
    ? [
        `Of its ${count} fields, ${count - fields.length} are left out, since they have ${[...passed.keys()].join(' or ')}; to read those, ${reason.remedy}.`,
      ]
    : [];
  const series = seriesOf(fields, notes);
  if (series.length > MAX_VARIABLES)
    throw new Refusal(
      `it has over ${MAX_VARIABLES.toLocaleString('en')} variables, so pick some with "grib_copy -w" first`,
    );
  return { ...containerOf(source, series), notes };
}
