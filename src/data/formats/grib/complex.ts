/** Complex packing, with or without spatial differencing: templates 5.2 and 5.3, as NCEP uses. */
import { Bits } from '../bits';
import { damaged, type Section } from './field';
import { constant, scalerOf, type Scaling, type Unpack } from './packing';

export function complex(scaling: Scaling, template: Section, differenced: boolean): Unpack {
  const [missingCodes, groups] = [template.whole(23), template.whole(32, 4)];
  const [order, size] = differenced ? [template.whole(48), template.whole(49)] : [0, 0];
  const [leastWidth, widthBits] = [template.whole(36), template.whole(37)];
  const [leastLength, lengthStep] = [template.whole(38, 4), template.whole(42)];
  const [lastLength, lengthBits] = [template.whole(43, 4), template.whole(47)];
  const uneven = (): Error => damaged('groups that do not match its values');

  return (data, count) => {
    if (groups === 0 || (scaling.bits === 0 && data.length === 0 && missingCodes === 0))
      return constant(scaling, count);
    if (groups > count + 1 || order > 2 || missingCodes > 2) throw uneven();
    const [stream, scale] = [new Bits(data), scalerOf(scaling)];
    const firsts = Array.from({ length: order }, () => stream.read(8 * size));
    const least = order && size ? (stream.read(1) ? -1 : 1) * stream.read(8 * size - 1) : 0;
    const [references, widths, lengths] = [scaling.bits, widthBits, lengthBits].map((bits) => {
      const list = new Uint32Array(groups).map(() => stream.read(bits));
      stream.align();
      return list;
    });

    const values = new Float32Array(count);
    let [at, seen, last, beforeLast] = [0, 0, 0, 0];
    for (let group = 0; group < groups; group++) {
      const width = leastWidth + widths[group];
      const end =
        at + (group < groups - 1 ? leastLength + lengthStep * lengths[group] : lastLength);
      if (end > count || width > 64) throw uneven();
      // The highest one or two numbers mark missing values: of a constant group, in its reference.
      const missing = missingCodes ? 2 ** (width || scaling.bits) - missingCodes : Infinity;
      for (; at < end; at++) {
        const packed = stream.read(width);
        if ((width ? packed : references[group]) >= missing) {
          values[at] = NaN;
          continue;
        }
        let value = references[group] + packed + least;
        if (seen < order) value = firsts[seen++];
        else if (order > 0) value += order === 1 ? last : 2 * last - beforeLast;
        beforeLast = last;
        last = value;
        values[at] = scale(value);
      }
    }
    if (at < count) throw uneven();
    return values;
  };
}
