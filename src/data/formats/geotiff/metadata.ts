/** GDAL's metadata tag. geotiff.js would parse the whole of it once for each band. */
import type { GeoTIFFImage } from 'geotiff';
import { textOf } from './tags';

/** By role, such as "scale" or "description", or else by name. */
export type Items = Map<string, string>;

export interface Metadata {
  file: Items;
  band: (index: number) => Items;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const unescaped = (text: string): string =>
  text.replace(/&(amp|lt|gt|quot|apos);/g, (_, name: string) => ENTITIES[name]);

/** `like` lends its scales and units. */
export function metadataOf(image: GeoTIFFImage, like?: Metadata): Metadata {
  const text = (tag: number): string => textOf(image, tag).replaceAll('\0', '');
  const file: Items = new Map([
    ['TIFFTAG_IMAGEDESCRIPTION', text(270)],
    ['TIFFTAG_PAGENAME', text(285)],
  ]);
  const bands = new Map<number, Items>();
  const band = (index: number): Items => {
    const lent = [...(like?.band(index) ?? [])].filter(([key]) =>
      /^(scale|offset|unittype)$/.test(key),
    );
    const items = bands.get(index) ?? new Map(lent);
    bands.set(index, items);
    return items;
  };
  for (const [, attributes, value] of text(42112).matchAll(/<Item( [^<>]*)>([^<]*)/g)) {
    const [name, sample, role] = [/ name="([^"]*)/, / sample="(\d+)/, / role="(\w+)/].map(
      (pattern) => pattern.exec(attributes)?.[1],
    );
    // GDAL escapes an item's text twice.
    (sample ? band(Number(sample)) : file).set(role ?? name ?? '', unescaped(unescaped(value)));
  }
  return { file, band };
}
