/** Section 3 of GRIB edition 2, which defines the grid. */
import { type Datum, flatteningOf, WGS84 } from '../crs/system';
import { damaged, type Section } from './field';
import { type Geometry, mercatorGrid, otherGrid, reducedGrid, spectralGrid } from './grids';

/** The semi-axes, by code table 3.2. */
const EARTHS: Partial<Record<number, number[]>> = {
  0: [6367470],
  2: [6378160, 6356775],
  6: [6371229],
  8: [6371200],
  9: [6377563.396, 6356256.909],
};

function earthOf(section: Section): Datum {
  const shape = section.whole(15);
  const scaled = (first: number): number =>
    section.whole(first + 1, 4) / 10 ** section.whole(first);
  const stated: typeof EARTHS = {
    1: [scaled(16)],
    3: [1000 * scaled(21), 1000 * scaled(26)],
    7: [scaled(21), scaled(26)],
  };
  const axes = stated[shape] ?? EARTHS[shape];
  return axes ? { radius: axes[0], inverseFlattening: flatteningOf(axes[0], axes.at(1)) } : WGS84;
}

const TEMPLATE = {
  rotated: 1,
  mercator: 10,
  polar: 20,
  lambert: 30,
  gaussian: 40,
  rotatedGaussian: 41,
  spectral: 50,
};
const OTHERS: Partial<Record<number, string>> = {
  90: 'a satellite’s view',
  101: 'an unstructured grid',
};

function describe(section: Section): Geometry {
  const template = section.whole(13, 2);
  const planar = template === TEMPLATE.polar || template === TEMPLATE.lambert;
  const gaussian = template === TEMPLATE.gaussian || template === TEMPLATE.rotatedGaussian;
  const rotated = template === TEMPLATE.rotated || template === TEMPLATE.rotatedGaussian;
  if (template === TEMPLATE.mercator) throw mercatorGrid();
  if (template === TEMPLATE.spectral) throw spectralGrid();
  if (!(template === 0 || planar || gaussian || rotated))
    throw otherGrid(OTHERS[template] ?? `a grid of template 3.${template}`);
  if (section.lacks(31, 4) || section.lacks(35, 4)) throw reducedGrid(gaussian);
  const size = { width: section.whole(31, 4), height: section.whole(35, 4) };
  const usual = planar || !section.whole(39, 4) || section.lacks(39, 4) || section.lacks(43, 4);
  const parts = usual ? 1e6 : section.whole(43, 4) / section.whole(39, 4);
  const angle = (first: number): number => section.signed(first, 4) / parts;
  const lonLat = (first: number): [number, number] => [angle(first + 4), angle(first)];
  if (!planar) {
    if (rotated && section.signed(81, 4)) throw otherGrid('a grid turned about its pole');
    return {
      ...size,
      scanning: section.whole(72),
      first: lonLat(47),
      last: lonLat(56),
      precision: 1 / parts,
      parallels: gaussian ? section.whole(68, 4) : undefined,
      southPole: rotated ? lonLat(73) : undefined,
    };
  }
  const side = section.whole(64) & 128 || angle(48) < 0 ? -1 : 1;
  const polar = template === TEMPLATE.polar;
  const trueScale = side * Math.abs(angle(48));
  const parallels: [number, number] = polar ? [trueScale, trueScale] : [angle(66), angle(70)];
  return {
    ...size,
    scanning: section.whole(65),
    first: lonLat(39),
    cone: { parallels, meridian: angle(52), origin: polar ? 90 * side : parallels[0] },
    earth: earthOf(section),
    steps: [section.whole(56, 4) / 1000, section.whole(60, 4) / 1000],
  };
}

export function geometryInTwo(section: Section): Geometry {
  const geometry = describe(section);
  if (geometry.width * geometry.height !== section.whole(7, 4))
    throw damaged('a grid that does not match its number of points');
  return geometry;
}
