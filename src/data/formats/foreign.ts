/** Formats that are recognised and not read, each with the way to convert it. */
import type { ByteSource } from '../source';
import { extensionOf, sampleText, type Sidecars } from './companions';

const MATLAB = `it is a MATLAB file from before version 7.3, so convert it in Python with numpy.savez("data.npz", **scipy.io.loadmat("data.mat"))`;
const R = `it is an R data file, so get its object x in R with readRDS() or load(), and save a table with write.csv(x, "x.csv", row.names = FALSE), or an array of rows, columns and times with terra::writeRaster(terra::rast(x), "x.tif")`;
const gradsAdvice = (what: string): string =>
  `it is ${what}, so convert it with "cdo -f nc import_binary data.ctl data.nc"`;

const COMPRESSED: [signature: string, reason: string][] = [
  ...[...'123456789'].map((level): [string, string] => [
    `BZh${level}1AY&SY`,
    'it is compressed with bzip2, so unpack it first with "bunzip2"',
  ]),
  ['\xfd7zXZ\0', 'it is compressed with xz, so unpack it first with "unxz"'],
  ['\x28\xb5\x2f\xfd', 'it is compressed with Zstandard, so unpack it first with "unzstd"'],
  ['\x1f\x9d', 'it is compressed with Unix compress, so unpack it first with "gunzip"'],
];

const OTHER_FORMATS: [signature: string, reason: string][] = [
  ['\x0e\x03\x13\x01', 'it is HDF4, so convert it to NetCDF first'],
  [
    '\xd0\xcf\x11\xe0',
    'it is an old or password-protected Excel file, so save it as a plain .xlsx',
  ],

  ['7z\xbc\xaf\x27\x1c', 'it is a 7z archive, so unpack it first'],
  ['Rar!\x1a\x07', 'it is a rar archive, so unpack it first'],
  ['MATLAB 5.0 MAT-file', MATLAB],
  ...COMPRESSED,
];

/** A workspace's mark, or a single object's format and then its version. */
const isR = (lead: string): boolean =>
  /^(RD[XAB][23]\r?\n|A\r?\n[23]\r?\n\d{6}\r?\n)/.test(lead) ||
  ['X\n\0\0\0\x02', 'X\n\0\0\0\x03', 'B\n\x02\0\0\0', 'B\n\x03\0\0\0'].some((signature) =>
    lead.startsWith(signature),
  );

/** Why data that no reader knows cannot be read, if their format can be named. */
export function foreignReason(
  source: ByteSource,
  lead: string,
  sidecars: Sidecars,
): string | undefined {
  const among = (formats: typeof OTHER_FORMATS): string | undefined =>
    formats.find(([signature]) => lead.startsWith(signature))?.[1];
  const extension = extensionOf(source.name);
  // Inside a compression that is not read, only the name can tell.
  if (isR(lead) || (among(COMPRESSED) && /^rd(s|a|ata)$/.test(extension))) return R;
  if (/^[ \t]*dset\s/im.test(lead) && /^[ \t]*(xdef|tdef|undef)\s/im.test(lead))
    return gradsAdvice('a GrADS descriptor');
  const known = among(OTHER_FORMATS);
  if (known ?? sampleText(source)) return known;
  if (extension === 'mat') return MATLAB;
  if (['bil', 'bip', 'bsq', 'flt'].includes(extension))
    return `it is a raw ${extension.toUpperCase()} raster whose .hdr file is missing, so open the two together, with the .prj if there is one`;
  return sidecars(source, 'ctl') && gradsAdvice('GrADS data with a descriptor beside it');
}
