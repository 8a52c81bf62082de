/** The paper's CNN, as dense layers on unfolded patches. An image is by row, column and channel. */
import {
  add,
  Address,
  all,
  allAt,
  floatAt,
  fourAt,
  intAt,
  mul,
  setFloat,
  setFour,
} from './primitives';
import { openChunk, repeats, seriesOf } from './scene';

/** An item is a site. It gets its value in field `t`, or `constant` if that is censored, and then whether it is. */
export function layField(
  first: i32,
  end: i32,
  scene: Address,
  chunk: Address,
  firstField: i32,
  t: i32,
  threshold: f32,
  constant: f32,
  image: Address,
): void {
  openChunk(scene, chunk, firstField);
  for (let site = first; site < end; site++) {
    const excess = floatAt(seriesOf(site), t);
    setFloat(image, 2 * site, excess > 0 ? threshold + excess : constant);
    setFloat(image, 2 * site + 1, <f32>(excess <= 0));
  }
}

/** An item is a place where a patch of `side` fits in the image. Its row of `length` is the patch, and then zeros. */
export function unfoldPatches(
  first: i32,
  end: i32,
  image: Address,
  width: i32,
  channels: i32,
  side: i32,
  length: i32,
  out: Address,
): void {
  const across = width - side + 1;
  const run = side * channels;
  for (let item = first; item < end; item++) {
    const row = out + 4 * length * item;
    for (let y = 0; y < side; y++) {
      const from = image + 4 * channels * ((item / across + y) * width + (item % across));
      let k = 0;
      for (; k + 4 <= run; k += 4) setFour(row, y * run + k, fourAt(from, k));
      for (; k < run; k++) setFloat(row, y * run + k, floatAt(from, k));
    }
    for (let k = side * run; k < length; k++) setFloat(row, k, 0);
  }
}

/** An item is a four of the last image, which is added to the sums as often as field `t` counts. */
export function addField(
  first: i32,
  end: i32,
  scene: Address,
  chunk: Address,
  firstField: i32,
  t: i32,
  image: Address,
  sums: Address,
): void {
  openChunk(scene, chunk, firstField);
  for (let k = 4 * first; k < 4 * end; k += 4)
    setFour(sums, k, add(fourAt(sums, k), mul(allAt(repeats, t), fourAt(image, k))));
}

/** An item is a window, at one of `places` in the sums. Its row is the means over the fields, then τ and zeros. */
export function pickWindows(
  first: i32,
  end: i32,
  sums: Address,
  channels: i32,
  places: Address,
  fields: f32,
  tau: f32,
  length: i32,
  out: Address,
): void {
  for (let item = first; item < end; item++) {
    const row = out + 4 * length * item;
    for (let k = 0; k < channels; k += 4)
      setFour(row, k, mul(fourAt(sums, channels * intAt(places, item) + k), all(1.0 / fields)));
    for (let k = channels; k < length; k++) setFloat(row, k, tau * <f32>(k === channels));
  }
}
