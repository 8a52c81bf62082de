/** Opens a file by its content, whatever its name says. Each reader is loaded on demand. */
import type { Dataset } from './dataset';
import { joinAlongTime } from './join';
import type { Container } from './netcdf/container';
import { decodeDataset } from './netcdf/decode';
import { Refusal } from './refusal';
import type { ByteSource } from './source';

const OTHER_FORMATS: [signatures: string[], reason: string][] = [
  [['GRIB'], 'it is GRIB, so convert it first with "cdo -f nc4 copy" or "grib_to_netcdf"'],
  [['II*\0', 'MM\0*', 'II+\0'], 'it is a TIFF image, and Tailmap reads only NetCDF'],
  [['PK\x03\x04'], 'it is a zip archive, so unpack it and open the NetCDF file inside'],
  [['\x1f\x8b'], 'it is compressed with gzip, so unpack it first'],
  [['\x0e\x03\x13\x01'], 'it is HDF4, so convert it to NetCDF first'],
];

async function openContainer(source: ByteSource): Promise<Container> {
  if (source.size === 0) throw new Refusal('it is empty');
  const has = (signature: string, offset: number = 0): boolean =>
    String.fromCharCode(...source.read(offset, signature.length)) === signature;
  if (['CDF\x01', 'CDF\x02', 'CDF\x05'].some((signature) => has(signature))) {
    return (await import('./netcdf/classic')).openClassic(source);
  }
  // HDF5 may follow a block of the user's own.
  if ([0, 512, 1024, 2048].some((offset) => has('\x89HDF\r\n\x1a\n', offset))) {
    return (await import('./netcdf/hdf5')).openHdf5(source);
  }
  const known = OTHER_FORMATS.find(([signatures]) =>
    signatures.some((signature) => has(signature)),
  );
  throw new Refusal(known?.[1] ?? 'it is not a NetCDF file');
}

async function readDataset(source: ByteSource, variable: string | undefined): Promise<Dataset> {
  let container: Container | undefined;
  try {
    container = await openContainer(source);
    return decodeDataset(container, source.name, variable);
  } catch (error) {
    // Readers refuse with a clause, which becomes a sentence here.
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(`${source.name} cannot be read: ${error.message}.`, { cause: error });
  } finally {
    container?.close();
  }
}

/** Reads `variable`, or else the first that suits, from files that follow each other in time. */
export async function readDatasets(sources: ByteSource[], variable?: string): Promise<Dataset> {
  const parts: Dataset[] = [];
  for (const source of sources) {
    parts.push(await readDataset(source, variable ?? parts.at(0)?.variable.name));
  }
  return joinAlongTime(parts);
}
