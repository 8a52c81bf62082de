/** GDAL's metadata, in its tag or beside the file. geotiff.js would parse the tag once for each band. */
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

/** Adds what an `.aux.xml` file says, which GDAL prefers to the tags. */
export function amend({ file, band }: Metadata, auxiliary: string): void {
  const [whole, ...bands] = auxiliary.split('<PAMRasterBand');
  const take = (text: string, items: Items): void => {
    for (const [, key, value] of text.matchAll(/<MDI key="([^"<>]*)">([^<]*)/g))
      items.set(key, unescaped(value));
  };
  take(whole, file);
  for (const text of bands) {
    const items = band(Number(/^ band="(\d+)/.exec(text)?.[1]) - 1);
    take(text, items);
    const roles =
      /<(Description|NoDataValue|Scale|Offset|UnitType|ColorInterp)(?: [^<>]*)?>([^<]*)/g;
    for (const [, role, value] of text.matchAll(roles))
      items.set(role.toLowerCase(), unescaped(value));
  }
}
