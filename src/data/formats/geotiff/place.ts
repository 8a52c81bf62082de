/** Where a GeoTIFF's cells are. */
import type { GeoTIFFImage } from 'geotiff';
import { coordinateVariable, type Variable } from '../../cf/container';
import type { Projection, Properties } from '../../grid';
import { describeKeys, GEO_DOUBLES, GEO_TEXT, KEY, numberAt } from '../crs/keys';
import { unitNamed } from '../crs/units';
import { numbersOf, textOf } from './tags';

/** The first two rows of the matrix from columns and rows to x and y. */
export function affineOf(image: GeoTIFFImage): number[] | undefined {
  const [matrix, scale, tie] = ['ModelTransformation', 'ModelPixelScale', 'ModelTiepoint'].map(
    (tag) => numbersOf(image, tag),
  );
  if (matrix.length >= 8) return matrix.slice(0, 8);
  if (scale.length < 2 || tie.length < 6) return undefined;
  return [scale[0], 0, 0, tie[3] - tie[0] * scale[0], 0, -scale[1], 0, tie[4] + tie[1] * scale[1]];
}

/** The keys by number, as they are stored, so that an export can repeat them. */
function keysOf(image: GeoTIFFImage): Properties {
  const [directory, doubles] = [numbersOf(image, 'GeoKeyDirectory'), numbersOf(image, GEO_DOUBLES)];
  const text = textOf(image, GEO_TEXT);
  const keys: Properties = {};
  for (let at = 4; at + 3 < directory.length; at += 4) {
    const [key, tag, count, offset] = directory.slice(at, at + 4);
    if (tag === 0) keys[key] = [offset];
    if (tag === GEO_DOUBLES) keys[key] = doubles.slice(offset, offset + count);
    if (tag === GEO_TEXT) keys[key] = text.slice(offset, offset + count - 1);
  }
  return keys;
}

/** Cell centres. The library's own bounding box ignores whether the tie point is one already. */
export async function placeOf(
  image: GeoTIFFImage,
  notes: string[],
): Promise<{ axes: Variable[]; projection?: Projection }> {
  const [affine, geoKeys] = [affineOf(image), keysOf(image)];
  const upright = affine?.[1] === 0 && affine[4] === 0;
  const [xStep, , , west, , yStep, , north] = upright
    ? affine
    : [1, 0, 0, -0.5, 0, -1, 0, image.getHeight() - 0.5];
  const half = upright && numberAt(geoKeys, KEY.rasterType) === 2 ? 0 : 0.5;
  const geographic = numberAt(geoKeys, KEY.modelType) === 2;
  const { cf, metres } = geographic ? {} : await describeKeys(geoKeys);
  const axis = (
    name: string,
    length: number,
    origin: number,
    step: number,
    angle: string,
  ): Variable => {
    const unit = geographic ? angle : unitNamed(metres);
    const centres = Float64Array.from({ length }, (_, i) =>
      Number((origin + (i + half) * step).toPrecision(13)),
    );
    return coordinateVariable(name, name, upright ? unit : 'cells', centres);
  };
  if (!upright)
    notes.push('The image is rotated or has no georeferencing, so distances are in cells.');
  const described = Object.keys(geoKeys).some((key) => Number(key) !== KEY.rasterType);
  return {
    axes: [
      axis('x', image.getWidth(), west, xStep, 'degrees_east'),
      axis('y', image.getHeight(), north, yStep, 'degrees_north'),
    ],
    projection: described ? { geoKeys, ...(cf && { cf }) } : undefined,
  };
}
