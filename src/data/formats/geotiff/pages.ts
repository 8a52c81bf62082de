/** The pages of a TIFF that hold data, each with its own mask, scales and missing value. */
import { GeoTIFF, type GeoTIFFImage } from 'geotiff';
import { Refusal } from '../../refusal';
import { type ByteSource, textOf as wholeText } from '../../source';
import type { Sidecars } from '../companions';
import { CUT_SHORT } from '../raw';
import { amend, type Metadata, metadataOf } from './metadata';
import { affineOf } from './place';
import { DAMAGED, type Raster, rasterOf, type Window } from './raster';
import { numbersOf, textOf } from './tags';

export interface Page {
  image: GeoTIFFImage;
  raster: Raster;
  metadata: Metadata;
  /** As it is stored. */
  noData: number | undefined;
  /** Zero in either marks a missing cell. */
  mask?: Raster;
  alpha?: number;
}

type Slice = { offset: number; length: number };

function tiffSource(source: ByteSource): Parameters<typeof GeoTIFF.fromSource>[0] {
  const dataOf = ({ offset, length }: Slice): ArrayBuffer => {
    // The library asks for a little more than it needs, and sets aside room for all it asked for.
    if (offset >= source.size) throw new Refusal(CUT_SHORT);
    if (length > 2 * source.size + 4096) throw new Refusal(DAMAGED);
    return source.read(offset, length).slice().buffer;
  };
  return {
    fetch: (slices) => Promise.resolve(slices.map(dataOf)),
    fetchSlice: (slice) => Promise.resolve({ ...slice, data: dataOf(slice) }),
    fileSize: source.size,
    close: () => Promise.resolve(),
  };
}

async function imagesOf(source: ByteSource): Promise<GeoTIFFImage[]> {
  const tiff = await GeoTIFF.fromSource(tiffSource(source));
  // Tags that the library loads lazily are read as little-endian, whatever the file is.
  tiff.parser.eager = true;
  const images: GeoTIFFImage[] = [];
  const seen = new Set<number>();
  for (let next = tiff.firstIFDOffset; next;) {
    if (seen.has(next)) throw new Refusal(DAMAGED);
    seen.add(next);
    const image = await tiff.getImage(images.length);
    images.push(image);
    next = image.fileDirectory.nextIFDByteOffset;
  }
  if (images.length === 0) throw new Refusal(DAMAGED);
  return images;
}

function noDataOf(
  image: GeoTIFFImage,
  text: string | undefined = textOf(image, 'GDAL_NODATA'),
): number | undefined {
  if (!text) return undefined;
  const single = image.getSampleFormat() === 3 && image.getBitsPerSample() <= 32;
  return single ? Math.fround(parseFloat(text)) : parseFloat(text);
}

/** GDAL calls the last of any four bands of bytes alpha, so there the values must agree. */
async function alphaOf({ image, raster, metadata }: Page): Promise<number | undefined> {
  const extras = numbersOf(image, 'ExtraSamples');
  const last = raster.bands - 1;
  const marked =
    [1, 2].includes(extras.at(-1) ?? 0) || metadata.band(last).get('colorinterp') === 'Alpha';
  if (!marked || last === 0) return undefined;
  if (raster.bands !== 4 || image.getBitsPerSample() !== 8) return last;
  if (/\d/.test(metadata.band(last).get('description') ?? '')) return undefined;
  const [width, height] = [image.getWidth(), Math.min(image.getHeight(), 8)];
  const values = new Float64Array(width * height);
  await raster.read([last], [0, (image.getHeight() - height) >> 1, width, height], 0, [values]);
  const between = values.filter((value) => value > 0 && value < 255).length;
  return values.includes(255) && between < values.length / 2 ? last : undefined;
}

const [OVERVIEW, MASK] = [1, 4];

const MAX_AUXILIARY_BYTES = 100e6;

/** What GDAL keeps beside a file that it may not change. It applies to the first page. */
async function addSidecars(page: Page, source: ByteSource, sidecars: Sidecars): Promise<void> {
  const [auxiliary, masks] = [sidecars(source, 'aux.xml'), sidecars(source, 'msk')];
  if (auxiliary && auxiliary.size > MAX_AUXILIARY_BYTES)
    throw new Refusal(`${auxiliary.name} is over ${MAX_AUXILIARY_BYTES / 1e6} MB`);
  if (auxiliary) amend(page.metadata, wholeText(auxiliary));
  if (!masks || page.mask) return;
  const [mask] = await imagesOf(masks);
  if (mask.getWidth() !== page.image.getWidth() || mask.getHeight() !== page.image.getHeight())
    throw new Refusal(`its mask, ${masks.name}, is of another size`);
  page.mask = rasterOf(mask, masks);
}

export async function pagesOf(
  source: ByteSource,
  notes: string[],
  sidecars?: Sidecars,
): Promise<Page[]> {
  const images = await imagesOf(source);
  const [first] = images;
  const pages: Page[] = [];
  let [others, owner]: [number, Page?] = [0];
  for (const image of images) {
    const [kind = 0] = image === first ? [] : numbersOf(image, 'NewSubfileType');
    const alike = image.getWidth() === first.getWidth() && image.getHeight() === first.getHeight();
    if (kind & MASK && alike && owner) owner.mask ??= rasterOf(image, source);
    if (kind & (OVERVIEW | MASK)) continue;
    owner = undefined;
    if (!alike || image.getSamplesPerPixel() !== first.getSamplesPerPixel()) {
      others++;
      continue;
    }
    const affine = affineOf(image);
    if (affine && affine.join() !== (affineOf(first) ?? affine).join())
      throw new Refusal('its pages show different places, so they are not steps in time');
    const [raster, metadata] = [rasterOf(image, source), metadataOf(image)];
    owner = { image, raster, metadata, noData: noDataOf(image) };
    // Some writers describe only the first page.
    if (image !== first && !affine) {
      owner.noData ??= pages[0].noData;
      if (!image.fileDirectory.hasTag('GDAL_METADATA'))
        owner.metadata = metadataOf(image, pages[0].metadata);
    }
    owner.alpha = await alphaOf(owner);
    pages.push(owner);
  }
  if (sidecars) await addSidecars(pages[0], source, sidecars);
  if (others > 0)
    notes.push(`Pages of another size than the first are left out: ${others} in all.`);
  if (pages.some(({ alpha }) => alpha !== undefined))
    notes.push('The last band is an alpha band, so it only marks which cells are missing.');
  if (pages.some(({ raster, noData }) => raster.sparse && noData === undefined))
    notes.push(
      'Some tiles were never written and no value is declared missing, so they are read as 0.',
    );
  return pages;
}

/** Fills an array for each band with physical values, and NaN where they are missing. */
export async function readBands(
  { image, raster, metadata, noData, mask, alpha }: Page,
  bands: number[],
  window: Window,
  out: Float64Array[],
): Promise<void> {
  const blank = (): Float64Array => new Float64Array(out[0].length);
  const opacity = alpha === undefined ? [] : [blank()];
  const wanted = alpha === undefined ? bands : [...bands, alpha];
  await raster.read(wanted, window, noData ?? 0, [...out, ...opacity]);
  const masked = !mask ? [] : mask.bands === raster.bands ? bands : [0];
  const masks = masked.map(blank);
  await mask?.read(masked, window, 0, masks);
  out.forEach((values, i) => {
    const items = metadata.band(bands[i]);
    const [scale, offset] = [Number(items.get('scale') ?? 1), Number(items.get('offset') ?? 0)];
    const missing = noDataOf(image, items.get('nodatavalue') ?? '') ?? noData;
    for (let k = 0; k < values.length; k++)
      values[k] = values[k] === missing ? NaN : values[k] * scale + offset;
    for (const valid of [...opacity, masks.at(i) ?? masks.at(0) ?? []])
      for (let k = 0; k < valid.length; k++) if (!valid[k]) values[k] = NaN;
  });
}
