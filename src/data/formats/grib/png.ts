/** Template 5.41, in which the packed numbers are the pixels of a PNG image. */
import { Unzlib } from 'fflate';
import { damaged, Section } from './field';
import { constant, type Scaling, simple, type Unpack } from './packing';

/** By PNG's colour type. */
const CHANNELS = [1, 0, 3, 0, 2, 0, 4];
/** Little enough that one piece cannot unpack to more than 70 MB. */
const PIECE = 2 ** 16;

const badImage = (): Error => damaged('a PNG image that does not match its values');

function inflate(png: Section, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let filled = 0;
  const stream = new Unzlib((piece) => {
    if (filled + piece.length > size) throw badImage();
    bytes.set(piece, filled);
    filled += piece.length;
  });
  try {
    for (let at = 9; at < png.bytes.length; at += 12 + png.whole(at, 4)) {
      if (String.fromCharCode(...png.part(at + 4, 4)) !== 'IDAT') continue;
      const chunk = png.part(at + 8, png.whole(at, 4));
      for (let i = 0; i < chunk.length; i += PIECE) stream.push(chunk.subarray(i, i + PIECE));
    }
    stream.push(new Uint8Array(0), true);
  } catch {
    throw badImage();
  }
  if (filled < size) throw badImage();
  return bytes;
}

/** What each of PNG's filters expects of a byte, from those before it and above it. */
function predicted(filter: number, left: number, up: number, corner: number): number {
  if (filter < 3) return filter === 0 ? 0 : filter === 1 ? left : up;
  if (filter === 3) return (left + up) >> 1;
  const [a, b, c] = [
    Math.abs(up - corner),
    Math.abs(left - corner),
    Math.abs(left + up - 2 * corner),
  ];
  return a <= b && a <= c ? left : b <= c ? up : corner;
}

export const png =
  (scaling: Scaling): Unpack =>
  (data, count) => {
    if (scaling.bits === 0) return constant(scaling, count);
    const image = new Section(data);
    const [width, height] = [image.whole(17, 4), image.whole(21, 4)];
    const bits = image.whole(25) * CHANNELS[image.whole(26)];
    if (width * height !== count || !(bits >= 1 && bits <= 32) || image.whole(29)) throw badImage();
    const [length, pixel] = [Math.ceil((width * bits) / 8), Math.ceil(bits / 8)];
    const bytes = inflate(image, height * (1 + length));
    const [values, unpack] = [new Float32Array(count), simple({ ...scaling, bits })];
    let above: Uint8Array = new Uint8Array(length);
    for (let y = 0, at = 0; y < height; y++) {
      const filter = bytes[at++];
      const row = bytes.subarray(at, (at += length));
      for (let i = 0; i < length; i++) {
        const inside = i >= pixel;
        row[i] += predicted(
          filter,
          inside ? row[i - pixel] : 0,
          above[i],
          inside ? above[i - pixel] : 0,
        );
      }
      values.set(unpack(row, width), y * width);
      above = row;
    }
    return values;
  };
