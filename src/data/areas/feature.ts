/** What the readers of areas return, and the choice among it. */
import { naming, Refusal, someOf } from '../refusal';
import { MAX_NAME_LENGTH } from './area';
import type { Polygon } from './geometry';

export interface Feature {
  /** None for points and lines. */
  polygons: Polygon[];
  properties: [key: string, value: string][];
}

export interface Layer {
  name: string;
  features: Feature[];
  /** Its coordinate system, as well-known text or a name such as "EPSG:27700". */
  system?: string;
}

/** In order of preference. */
const NAME_KEYS = [
  /^(name|nom|nombre|nome|naam|namn|navn|title|label)$/i,
  /name|^nom_|_(nom|nm)$|\dnm$/i,
  /^(catchment|basin|river|station|region)/i,
  /(^|_)(id|code)$/i,
];

export function nameOf({ properties }: Feature): string | undefined {
  for (const pattern of NAME_KEYS) {
    const found = properties.find(([key, value]) => value && pattern.test(key));
    if (found) return tidyName(found[1]);
  }
  return undefined;
}

/** One line, without the characters that steer a terminal. */
export const tidyName = (name: string): string =>
  name
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .trim()
    .slice(0, MAX_NAME_LENGTH);

export const namesOf = (features: Feature[]): string[] => [
  ...new Set(features.flatMap((feature) => nameOf(feature) ?? [])),
];

/** By name, else by number from 1, else by the name of a layer, else by any other property. */
export function featuresCalled(layers: Layer[], wanted: string): Feature[] {
  const features = layers.flatMap((layer) => layer.features);
  const plain = (text: string): string => tidyName(text).normalize().toLowerCase();
  const matches = (text?: string): boolean => Boolean(text) && plain(text ?? '') === plain(wanted);
  const found = [
    features.filter((feature) => matches(nameOf(feature))),
    features.filter((_, i) => matches(String(i + 1))),
    layers.flatMap((layer) => (matches(layer.name) ? layer.features : [])),
    features.filter(({ properties }) => properties.some(([, value]) => matches(value))),
  ].find(({ length }) => length > 0);
  if (found) return found;
  const names = namesOf(features);
  const byName = names.length > 0 ? `, or a name among ${someOf(names, 5)}` : '';
  throw new Refusal(
    `There is no feature "${tidyName(wanted)}", so give a number from 1 to ${features.length}${byName}${naming('feature')}.`,
  );
}
