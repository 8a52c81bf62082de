/** An image's tags, by name or number. A damaged file may give any of them any type. */
import type { GeoTIFFImage } from 'geotiff';

type Tag = string | number;

/** The library's types allow only the tags that it always loads, but we have it load them all. */
export const tagOf = ({ fileDirectory }: GeoTIFFImage, tag: Tag): unknown =>
  (fileDirectory as { getValue: (tag: Tag) => unknown }).getValue(tag);

export function numbersOf(image: GeoTIFFImage, tag: Tag): number[] {
  const value = tagOf(image, tag) as ArrayLike<number> | number | undefined;
  return typeof value === 'number' ? [value] : Array.from(value ?? [], Number);
}

export function textOf(image: GeoTIFFImage, tag: Tag): string {
  const value = tagOf(image, tag);
  return typeof value === 'string' ? value : '';
}
