/** Tells a zipped shapefile from zipped data, which may have a shapefile with them. */
import { openZip } from '../formats/archives/zip';
import { extensionOf, isLitter, isNamedAsDocument, isSidecar } from '../formats/companions';
import type { Folder } from '../source';

const COMPANION =
  /^(shx|dbf|sb[nx]|q(ix|pj|md)|fix|a(tx|i[nh])|lyrx?|sld|lock|xml|html?|pdf|md|rtf|docx?|png|jpe?g|(geo)?json|km[lz])$/;

const pathsIn = (folder: Folder, path: string): string[] =>
  folder
    .list(path)
    .filter((name) => !isLitter(name))
    .flatMap((name) => (name.endsWith('/') ? pathsIn(folder, path + name) : path + name));

/** `tail` is the end of an archive of `size` bytes. It throws if the list of members is longer. */
export function holdsOnlyShapefiles(size: number, tail: Uint8Array): boolean {
  const begin = size - tail.length;
  const read = (at: number, length: number): Uint8Array =>
    at < begin ? new Uint8Array() : tail.subarray(at - begin, at - begin + length);
  const paths = pathsIn(openZip({ name: '', size, read }), '');
  const stems = paths
    .filter((path) => extensionOf(path) === 'shp')
    .map((path) => path.slice(0, -4));
  const belongs = (path: string): boolean =>
    COMPANION.test(extensionOf(path)) ||
    isSidecar(path) ||
    isNamedAsDocument(path) ||
    stems.includes(path.replace(/\.(shp|cst|txt)$/i, ''));
  return stems.length > 0 && paths.every(belongs);
}
