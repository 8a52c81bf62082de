/** GeoTIFF through geotiff.js. Bands, or else pages, are time steps. */
import { GeoTIFF, type GeoTIFFImage } from 'geotiff';
import { dateWithin } from '../name-dates';
import { type Container, coordinateVariable, type Variable } from '../cf/container';
import type { Projection, Properties } from '../grid';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { GEO_DOUBLES, GEO_TEXT } from './projections';
import { CUT_SHORT } from './raw';

type Slice = { offset: number; length: number };

function tiffSource(source: ByteSource): Parameters<typeof GeoTIFF.fromSource>[0] {
  const dataOf = ({ offset, length }: Slice): ArrayBuffer =>
    source.read(offset, length).slice().buffer;
  return {
    fetch: (slices) => Promise.resolve(slices.map(dataOf)),
    fetchSlice: (slice) => Promise.resolve({ ...slice, data: dataOf(slice) }),
    fileSize: source.size,
    close: () => Promise.resolve(),
  };
}

/** Pages can be linked in a circle. */
const MAX_PAGES = 50_000;

/** The pages as large as the first, which leaves out overviews and masks. */
async function pagesOf(tiff: GeoTIFF): Promise<GeoTIFFImage[]> {
  const pages: GeoTIFFImage[] = [];
  for (let index = 0; index < MAX_PAGES; index++) {
    const page = await tiff.getImage(index);
    const first = pages.at(0) ?? page;
    const alike = (size: (image: GeoTIFFImage) => number): boolean => size(page) === size(first);
    const auxiliary = index > 0 && (page.fileDirectory.getValue('NewSubfileType') ?? 0) & 5;
    if (
      !auxiliary &&
      alike((image) => image.getWidth()) &&
      alike((image) => image.getHeight()) &&
      alike((image) => image.getSamplesPerPixel())
    )
      pages.push(page);
    if (!page.fileDirectory.nextIFDByteOffset) return pages;
  }
  throw new Refusal('its TIFF structure is damaged');
}

async function requireComplete(
  { fileDirectory: tags, isTiled }: GeoTIFFImage,
  size: number,
): Promise<void> {
  const offsets = await tags.loadValue(isTiled ? 'TileOffsets' : 'StripOffsets');
  const counts = await tags.loadValue(isTiled ? 'TileByteCounts' : 'StripByteCounts');
  if (
    Array.from(offsets ?? [], (offset, i) => Number(offset) + Number(counts?.[i])).some(
      (end) => end > size,
    )
  ) {
    throw new Refusal(CUT_SHORT);
  }
}

/** GDAL's items for each band, by role. The library would parse the whole tag once per band. */
async function bandItems({ fileDirectory: tags }: GeoTIFFImage): Promise<Map<string, string>> {
  const xml = tags.hasTag('GDAL_METADATA') ? String(await tags.loadValue('GDAL_METADATA')) : '';
  const items = xml.matchAll(/<Item [^>]*sample="(\d+)" role="(\w+)"[^>]*>([^<]*)</g);
  return new Map(Array.from(items, ([, band, role, value]) => [`${role} ${band}`, value]));
}

const LINEAR_UNITS: Record<number, string | undefined> = {
  9001: 'm',
  9002: 'ft',
  9003: 'ft',
  9036: 'km',
};

/** Cell centres. The library's own bounding box ignores whether the tie point is one already. */
function coordinatesOf(image: GeoTIFFImage, notes: string[]): Variable[] {
  const tags = image.fileDirectory;
  const [scale, tie] = [tags.getValue('ModelPixelScale'), tags.getValue('ModelTiepoint')];
  const affine =
    tags.getValue('ModelTransformation') ??
    (scale &&
      tie && [
        scale[0],
        0,
        0,
        tie[3] - tie[0] * scale[0],
        0,
        -scale[1],
        0,
        tie[4] + tie[1] * scale[1],
      ]);
  const keys = image.getGeoKeys() ?? {};
  const upright = affine?.[1] === 0 && affine[4] === 0;
  const [xStep, , , west, , yStep, , north] = upright
    ? affine
    : [1, 0, 0, -0.5, 0, -1, 0, image.getHeight() - 0.5];
  const half = upright && keys.GTRasterTypeGeoKey === 2 ? 0 : 0.5;
  const axis = (
    name: string,
    length: number,
    origin: number,
    step: number,
    angle: string,
  ): Variable => {
    const unit =
      keys.GTModelTypeGeoKey === 2
        ? angle
        : (LINEAR_UNITS[Number(keys.ProjLinearUnitsGeoKey)] ?? '');
    const centres = Float64Array.from({ length }, (_, i) =>
      Number((origin + (i + half) * step).toPrecision(13)),
    );
    return coordinateVariable(name, name, upright ? unit : 'cells', centres);
  };
  if (!upright)
    notes.push('The image is rotated or has no georeferencing, so distances are in cells.');
  return [
    axis('x', image.getWidth(), west, xStep, 'degrees_east'),
    axis('y', image.getHeight(), north, yStep, 'degrees_north'),
  ];
}

/** The keys by number, as they are stored, so that an export can repeat them. */
function projectionOf({ fileDirectory: tags }: GeoTIFFImage): Projection | undefined {
  const directory = Array.from(tags.getValue('GeoKeyDirectory') ?? []);
  const doubles = Array.from(tags.getValue('GeoDoubleParams') ?? []);
  const text = tags.getValue('GeoAsciiParams') ?? '';
  const geoKeys: Properties = {};
  for (let at = 4; at + 3 < directory.length; at += 4) {
    const [key, tag, count, offset] = directory.slice(at, at + 4);
    if (tag === 0) geoKeys[key] = [offset];
    if (tag === GEO_DOUBLES) geoKeys[key] = doubles.slice(offset, offset + count);
    if (tag === GEO_TEXT) geoKeys[key] = text.slice(offset, offset + count - 1);
  }
  return directory.length > 4 ? { geoKeys } : undefined;
}

const MAX_SIDE = 1e6;

export async function openGeotiff(source: ByteSource): Promise<Container> {
  const tiff = await GeoTIFF.fromSource(tiffSource(source));
  // Tags that the library loads lazily are read as little-endian, whatever the file is.
  tiff.parser.eager = true;
  const pages = await pagesOf(tiff);
  for (const page of pages) await requireComplete(page, source.size);
  const [image] = pages;
  if (Math.max(image.getWidth(), image.getHeight()) > MAX_SIDE)
    throw new Refusal('its TIFF structure is damaged');
  // The library undoes a predictor in the machine's byte order, and gives wrong values in silence.
  if (!image.littleEndian && Number(await image.fileDirectory.loadValue('Predictor')) > 1) {
    throw new Refusal('it is big-endian with a predictor, so copy it with "gdal_translate" first');
  }
  const bands = image.getSamplesPerPixel();
  const items = await bandItems(image);
  const noData = image.getGDALNoData() ?? NaN;

  async function read(
    [first, y, x]: number[],
    [count, height, width]: number[],
  ): Promise<Float64Array> {
    const out = new Float64Array(count * height * width);
    for (let t = first; t < first + count;) {
      const samples = Array.from(
        { length: Math.min(bands - (t % bands), first + count - t) },
        (_, i) => (t % bands) + i,
      );
      const rasters = await pages[Math.floor(t / bands)].readRasters({
        window: [x, y, x + width, y + height],
        samples,
      });
      rasters.forEach((raster, i) => {
        const missing = raster instanceof Float32Array ? Math.fround(noData) : noData;
        const [scale, offset] = [
          Number(items.get(`scale ${samples[i]}`) ?? 1),
          Number(items.get(`offset ${samples[i]}`) ?? 0),
        ];
        const at = (t++ - first) * raster.length;
        for (let k = 0; k < raster.length; k++)
          out[at + k] = raster[k] === missing ? NaN : raster[k] * scale + offset;
      });
    }
    return out;
  }

  const notes: string[] = [];
  const interleaved = image.planarConfiguration === 1;
  const values: Variable = {
    name: 'bands',
    dimensions: ['time', 'y', 'x'],
    shape: [pages.length * bands, image.getHeight(), image.getWidth()],
    attributes: new Map([['units', items.get('unittype 0') ?? '']]),
    chunks: [interleaved ? bands : 1, image.getTileHeight(), image.getTileWidth()],
    read,
  };
  const dates = Array.from(
    { length: values.shape[0] },
    (_, band) => dateWithin(items.get(`description ${band}`) ?? '') ?? '',
  );
  return {
    variables: [values, ...coordinatesOf(image, notes)],
    labels: () => dates,
    notes,
    projection: projectionOf(image),
  };
}
