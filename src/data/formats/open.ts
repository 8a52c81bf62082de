/** Chooses a reader by a file's content, whatever its name says. Each is loaded on demand. */
import type { Container } from '../cf/container';
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import { type ByteSource, leadOf } from '../source';
import type { Sheet } from '../tables/table';
import { type Found, isZip, zipFormatOf } from './archives/expand';
import { openZip } from './archives/zip';
import type { Sidecars } from './companions';
import { foreignReason } from './foreign';
import { isGrib } from './grib/signature';

/** Arrays, or else the rows of a table, which may need other files to be understood. */
export type Content = Container | Sheet[];

async function openZipFormat(source: ByteSource): Promise<Content | undefined> {
  const zip = openZip(source);
  const format = zipFormatOf(zip);
  if (format === 'document') return undefined;
  if (format === 'npz') return (await import('./npz')).openNpz(zip, zip.unpackedBytes);
  return (await import('../tables/xlsx')).readWorkbook(source, zip.unpackedBytes);
}

/** Undefined for a text table, and for whatever is not data. Archives must have been expanded. */
export async function openKnown(
  { source, store }: Found,
  sidecars: Sidecars,
): Promise<Content | undefined> {
  if (store ?? source.remote) return (await import('./zarr')).openZarr(source, store);
  const lead = leadOf(source);
  const starts = (...signatures: string[]): boolean =>
    signatures.some((signature) => lead.startsWith(signature));
  if (starts('CDF\x01', 'CDF\x02', 'CDF\x05'))
    return (await import('./classic')).openClassic(source);
  // HDF5 may follow a block of the user's own.
  if ([0, 512, 1024, 2048].some((offset) => lead.startsWith('\x89HDF\r\n\x1a\n', offset))) {
    return (await import('./hdf5')).openHdf5(source);
  }
  if (starts('II*\0', 'MM\0*', 'II+\0', 'MM\0+'))
    return (await import('./geotiff')).openGeotiff(source, sidecars);
  if (starts('\x93NUMPY')) return (await import('./npy')).openNpy(source);
  if (isZip(lead)) return openZipFormat(source);
  if (starts('PAR1')) return (await import('../tables/parquet')).readParquet(source);
  if (isGrib(lead)) return (await import('./grib')).openGrib(source);
  if (['ncols', 'nrows'].every((key) => RegExp(`^\\W{0,20}${key}[ \t]+\\d`, 'im').test(lead)))
    return (await import('./esri-ascii')).openEsriAscii(source, sidecars(source, 'prj'));
  const header = sidecars(source, 'hdr');
  // Raw values have no signature, and may even look like text.
  return header && (await import('./bil')).openBil(source, header, sidecars(source, 'prj'));
}

/** Reads it as a text table, unless it is something else that can be named. */
export async function openOther(
  source: ByteSource,
  sidecars: Sidecars,
  options: ReadOptions,
): Promise<Content> {
  if (source.size === 0) throw new Refusal('it is empty');
  const lead = leadOf(source);
  if (lead.startsWith('%PDF')) throw new Refusal('it is a PDF document, not data');
  const reason = foreignReason(source, lead, sidecars);
  if (reason) throw new Refusal(reason);
  return (
    (await import('../tables/ghcn')).readGhcn(source, lead) ??
    (await import('../tables/text')).readDelimited(source, options.encoding)
  );
}
