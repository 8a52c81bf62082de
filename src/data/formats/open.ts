/** Chooses a reader by a file's content, whatever its name says. Each is loaded on demand. */
import type { Container } from '../cf/container';
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import type { Sheet } from '../tables/table';

/** Arrays, or else the rows of a table, which may need other files to be understood. */
export type Content = Container | Sheet[];

const OTHER_FORMATS: [signature: string, reason: string][] = [
  ['GRIB', 'it is GRIB, so convert it first with "cdo -f nc4 copy" or "grib_to_netcdf"'],
  ['\x1f\x8b', 'it is compressed with gzip, so unpack it first'],
  ['\x0e\x03\x13\x01', 'it is HDF4, so convert it to NetCDF first'],
  [
    '\xd0\xcf\x11\xe0',
    'it is an old or password-protected Excel file, so save it as a plain .xlsx',
  ],
  ['%PDF', 'it is a PDF document, not data'],
  ['PAR1', 'it is Parquet, so save it as CSV first'],
];

async function openZip(source: ByteSource): Promise<Content> {
  const { unzipRaw } = await import('unzipit');
  const reader = {
    getLength: (): Promise<number> => Promise.resolve(source.size),
    read: (offset: number, length: number): Promise<Uint8Array<ArrayBuffer>> =>
      Promise.resolve(source.read(offset, length).slice()),
  };
  const { entries: all } = await unzipRaw(reader).catch((cause: unknown) => {
    throw new Refusal('it is a zip archive that is damaged or cut short', { cause });
  });
  const entries = new Map(
    all.filter(({ name }) => !name.startsWith('__MACOSX')).map((entry) => [entry.name, entry]),
  );
  if (entries.has('xl/workbook.xml')) {
    return (await import('../tables/xlsx')).readWorkbook(
      source,
      all.reduce((sum, { size }) => sum + size, 0),
    );
  }
  const { isZarr, openZarr } = await import('./zarr');
  if (isZarr(entries)) return openZarr(entries);
  throw new Refusal(
    'it is a zip archive that holds no Zarr store, so unpack it and open the files inside',
  );
}

export async function openContent(source: ByteSource, options: ReadOptions): Promise<Content> {
  if (source.size === 0) throw new Refusal('it is empty');
  const lead = String.fromCharCode(...source.read(0, 2056));
  const starts = (...signatures: string[]): boolean =>
    signatures.some((signature) => lead.startsWith(signature));
  if (starts('CDF\x01', 'CDF\x02', 'CDF\x05'))
    return (await import('./classic')).openClassic(source);
  // HDF5 may follow a block of the user's own.
  if ([0, 512, 1024, 2048].some((offset) => lead.startsWith('\x89HDF\r\n\x1a\n', offset))) {
    return (await import('./hdf5')).openHdf5(source);
  }
  if (starts('II*\0', 'MM\0*', 'II+\0', 'MM\0+'))
    return (await import('./geotiff')).openGeotiff(source);
  if (starts('\x93NUMPY')) return (await import('./npy')).openNpy(source);
  if (starts('PK\x03\x04', 'PK\x05\x06')) return openZip(source);
  const known = OTHER_FORMATS.find(([signature]) => starts(signature));
  if (known) throw new Refusal(known[1]);
  return (await import('../tables/text')).readDelimited(source, options.encoding);
}
