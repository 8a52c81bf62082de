/** As much of XML as a workbook needs: its tags in order, without a tree of them in memory. */
import { PIECE_BYTES } from './encoding';
import { requireAtMost } from './limits';

/** `name` has no namespace, and starts with "/" for a closing tag. `text` is what follows the tag. */
export type OnTag = (name: string, attributes: string, text: string) => void;

const TAG = /<(\/?)(?:\w+:)?(\w+)([\s/][^<>]*)?>([^<]*)/g;

export function eachTag(bytes: Uint8Array | undefined, onTag: OnTag): void {
  const decoder = new TextDecoder();
  let held = '';
  for (let at = 0; bytes && at < bytes.length; at += PIECE_BYTES) {
    const stream = at + PIECE_BYTES < bytes.length;
    const text = held + decoder.decode(bytes.subarray(at, at + PIECE_BYTES), { stream });
    const end = stream ? Math.max(0, text.lastIndexOf('<')) : text.length;
    for (const tag of text.slice(0, end).matchAll(TAG))
      onTag(tag[1] + tag[2], tag[3] ?? '', tag[4]);
    held = text.slice(end);
    requireAtMost('characters on a line', held.length);
  }
}

const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

/** Excel has its own escape for control characters, as in _x000D_. */
export const unescaped = (text: string): string =>
  text.replace(
    /&(\w+);|&#(x[\da-f]{1,5}|\d{1,6});|_(x00[01][\da-f])_/gi,
    (all, name?: string, code?: string, control?: string) =>
      name ? (ENTITIES.get(name) ?? all) : String.fromCodePoint(Number(`0${code ?? control}`)),
  );

/** A reader of one attribute, in any namespace. It gives an empty text where there is none. */
export function attribute(name: string): (attributes: string) => string {
  const pattern = new RegExp(`[\\s:]${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`);
  return (attributes) => {
    const found = pattern.exec(attributes);
    return found?.[1] ?? found?.[2] ?? '';
  };
}
