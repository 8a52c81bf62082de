/** A message of GRIB edition 1, in which the Climate Data Store serves ERA5. */
import { Refusal } from '../../refusal';
import { flatteningOf } from '../crs/system';
import {
  after,
  REMEDIES,
  damaged,
  type Field,
  type Level,
  SECONDS,
  secondsAt,
  type Section,
  Unsupported,
} from './field';
import { type Geometry, mercatorGrid, otherGrid, reducedGrid, spectralGrid } from './grids';
import type { Message } from './message';
import { simple } from './packing';
import { ECMWF, parameterInOne } from './parameters';

/** IBM's single precision, with a power of 16. */
function ibmFloat(section: Section, first: number): number {
  const lead = section.whole(first);
  return (lead > 127 ? -1 : 1) * section.whole(first + 1, 3) * 16 ** ((lead % 128) - 70);
}

const GRID = {
  mercator: 1,
  lambert: 3,
  gaussian: 4,
  polar: 5,
  rotated: 10,
  rotatedGaussian: 14,
  spectral: 50,
};

function geometryOf(section: Section): Geometry {
  const type = section.whole(6);
  const angle = (first: number): number => section.signed(first, 3) / 1000;
  const lonLat = (first: number): [number, number] => [angle(first + 3), angle(first)];
  const planar = type === GRID.lambert || type === GRID.polar;
  const gaussian = type === GRID.gaussian || type === GRID.rotatedGaussian;
  const rotated = type === GRID.rotated || type === GRID.rotatedGaussian;
  if (type === GRID.mercator) throw mercatorGrid();
  if (type === GRID.spectral) throw spectralGrid();
  if (!(type === 0 || planar || gaussian || rotated)) throw otherGrid(`a grid of type ${type}`);
  if (section.lacks(7, 2) || section.lacks(9, 2)) throw reducedGrid(gaussian);
  const common = {
    width: section.whole(7, 2),
    height: section.whole(9, 2),
    scanning: section.whole(28),
    first: lonLat(11),
  };
  if (!planar) {
    if (rotated && ibmFloat(section, 39)) throw otherGrid('a grid turned about its pole');
    return {
      ...common,
      last: lonLat(18),
      precision: 1e-3,
      parallels: gaussian ? section.whole(26, 2) : undefined,
      southPole: rotated ? lonLat(33) : undefined,
    };
  }
  const side = section.whole(27) & 128 ? -1 : 1;
  const parallels: [number, number] =
    type === GRID.polar ? [60 * side, 60 * side] : [angle(29), angle(32)];
  return {
    ...common,
    cone: {
      parallels,
      meridian: angle(18),
      origin: type === GRID.polar ? 90 * side : parallels[0],
    },
    earth:
      section.whole(17) & 64
        ? { radius: 6378160, inverseFlattening: flatteningOf(6378160, 6356775) }
        : { radius: 6367470, inverseFlattening: 0 },
    steps: [section.whole(21, 3), section.whole(24, 3)],
  };
}

const SURFACES: Partial<Record<number, [kind: string, units: string]>> = {
  1: ['surface', ''],
  100: ['isobaricInhPa', 'hPa'],
  102: ['meanSea', ''],
  103: ['heightAboveSea', 'm'],
  105: ['heightAboveGround', 'm'],
  109: ['hybrid', ''],
  111: ['depthBelowLand', 'cm'],
  112: ['depthBelowLandLayer', 'cm'],
  113: ['theta', 'K'],
  160: ['depthBelowSea', 'm'],
};
const LAYERS = [101, 104, 106, 108, 110, 112, 114, 116, 120, 121, 128, 141];

function levelOf(product: Section): Level {
  const type = product.whole(10);
  const [kind, units] = SURFACES[type] ?? [`level${type}`, ''];
  const values = LAYERS.includes(type) ? [...product.part(11, 2)] : [product.whole(11, 2)];
  return { kind, units, values: type < 10 || type === 102 ? [] : values };
}

const UNITS = { ...SECONDS, 13: 900, 14: 1800, 254: 1 };
/** By the time range indicator: those that run from the first step given to the second. */
const STATISTICS: Partial<Record<number, string>> = {
  2: 'range',
  3: 'avg',
  4: 'accum',
  5: 'diff',
  118: 'max',
  119: 'min',
  128: 'avg',
  130: 'avg',
  133: 'avg',
};

function timesOf(product: Section): Pick<Field, 'reference' | 'start' | 'end' | 'statistic'> {
  const [year, ...rest] = product.part(13, 5);
  const reference = secondsAt([100 * (product.whole(25) - 1) + year, ...rest]);
  const [unit, first, second, range] = product.part(18, 4);
  const statistic = STATISTICS[range] ?? '';
  const step = range === 10 ? 256 * first + second : range === 1 ? 0 : first;
  const [start, end] = [step, statistic ? second : step].map((count) =>
    after(reference, count, unit, UNITS),
  );
  return { reference, start, end, statistic };
}

/** ECMWF's extension numbers the members, in two octets for seasonal forecasts. NCEP's has a sign. */
function memberOf(product: Section, centre: number): number {
  if (product.bytes.length < 45) return 0;
  const layout = product.whole(41);
  if (centre === 7 && layout === 1 && product.whole(42) !== 1)
    return (product.whole(42) === 2 ? -1 : 1) * product.whole(43);
  if (centre !== ECMWF || product.bytes.length < 51) return 0;
  if ([12, 15, 16].includes(layout)) return product.whole(50, 2);
  return [1, 18, 26, 30, 36].includes(layout) ? product.whole(50) : 0;
}

/** The product, grid, bitmap and data sections, and the length of the whole. */
export function layoutInOne(message: Message): { starts: number[]; length: number } {
  const flags = message.head(8, 8).whole(8);
  const starts = [8];
  for (const present of [1, flags & 128, flags & 64]) {
    const at = starts[starts.length - 1];
    starts.push(at + (present ? message.head(at, 3).whole(1, 3) : 0));
  }
  const [stated, data] = [message.head(4, 3).whole(1, 3), message.head(starts[3], 3).whole(1, 3)];
  // Beyond 8 MB, ECMWF counts in units of 120 bytes, and gives the excess as the data's length.
  const large = stated >= 2 ** 23 && data < 120;
  return { starts, length: large ? (stated - 2 ** 23) * 120 - data + 4 : stated };
}

export function fieldInOne(message: Message): Field {
  const {
    starts: [productAt, gridAt, bitmapAt, dataAt],
    length,
  } = layoutInOne(message);
  if (dataAt + 15 > length) throw damaged('sections that overrun it');
  if (gridAt === bitmapAt)
    throw new Refusal(
      'it is GRIB that gives its grid only by a number, which is not enough to place it',
    );
  const product = message.head(productAt, gridAt - productAt);
  const geometry = message.geometry(
    message.head(gridAt, Math.min(64, bitmapAt - gridAt)),
    geometryOf,
  );
  const [data, points] = [message.head(dataAt, 11), geometry.width * geometry.height];
  if (data.whole(4) & 0xd0) throw new Unsupported('second-order packing', REMEDIES.repack);
  const scaling = {
    reference: ibmFloat(data, 7),
    binary: data.signed(5, 2),
    decimal: product.signed(27, 2),
    bits: data.whole(11),
  };
  const [size, masked] = [length - 4 - dataAt - 11, dataAt > bitmapAt];
  // Sections are padded by a few bytes.
  const spare = masked ? dataAt - bitmapAt - 6 - points / 8 : size - (points * scaling.bits) / 8;
  if (spare < 0 || (spare > 128 && scaling.bits > 0))
    throw damaged('a grid that does not match its values');

  const centre = product.whole(26) === ECMWF ? ECMWF : product.whole(5);
  const level = levelOf(product);
  const { reference, start, end, statistic } = timesOf(product);
  return {
    parameter: parameterInOne(centre, product.whole(4), product.whole(9), level),
    level,
    member: memberOf(product, centre),
    reference,
    start,
    end,
    statistic,
    geometry,
    stored: {
      data: [message.start + dataAt + 11, size],
      bitmap: masked ? [message.start + bitmapAt + 6, dataAt - bitmapAt - 6] : undefined,
      unpack: simple(scaling),
    },
  };
}
