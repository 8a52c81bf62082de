/** A description as a URL fragment: "v6.", its JSON in base64url, a dot and a checksum. See docs/sharing.md. */
import { digestOf } from '../data/digest';
import { Refusal } from '../data/refusal';
import { fromBase64, toBase64 } from '../math/base64';
import type { Description } from './description';
import { descriptionSchema } from './schemas';

const VERSION = 6;

const checksumOf = (payload: string): string => digestOf(payload).slice(0, 6);

export function writeLink(description: Description): string {
  // The schema puts the fields in one order, so equal analyses get equal links.
  const json = JSON.stringify(descriptionSchema.parse(description));
  const payload = toBase64(new TextEncoder().encode(json))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');
  return `v${VERSION}.${payload}.${checksumOf(payload)}`;
}

/** `fragment` is without its #. Punctuation that a sentence left after it does no harm. */
export function readLink(fragment: string): Description {
  const version = Number(/^v(\d+)\./.exec(fragment)?.[1]);
  if (version > VERSION)
    throw new Refusal('This link was made by a newer Tailmap, so update this one to open it.');
  const [, payload = '', checksum] = /^v[1-9]\d*\.([\w-]+)\.([0-9a-f]{6})\W*$/.exec(fragment) ?? [];
  try {
    if (checksum !== checksumOf(payload)) throw new Error('The checksum differs.');
    const bytes = fromBase64(payload.replaceAll('-', '+').replaceAll('_', '/'));
    return descriptionSchema.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch (cause) {
    throw new Refusal(
      'This link is damaged or cut short, so ask for it again and copy all of it.',
      { cause },
    );
  }
}
