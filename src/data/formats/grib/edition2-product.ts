/** Section 4 of GRIB edition 2, which says what a field is of, and when. */
import {
  after,
  REMEDIES,
  type Field,
  type Level,
  SECONDS,
  secondsAt,
  Section,
  Unsupported,
} from './field';
import { parameterInTwo } from './parameters';

const SURFACES: Partial<Record<number, [kind: string, units: string]>> = {
  1: ['surface', ''],
  6: ['maxWind', ''],
  7: ['tropopause', ''],
  8: ['nominalTop', ''],
  10: ['atmosphere', ''],
  100: ['isobaricInhPa', 'hPa'],
  101: ['meanSea', ''],
  102: ['heightAboveSea', 'm'],
  103: ['heightAboveGround', 'm'],
  104: ['sigma', ''],
  105: ['hybrid', ''],
  106: ['depthBelowLand', 'm'],
  107: ['theta', 'K'],
  108: ['pressureFromGround', 'Pa'],
  109: ['potentialVorticity', 'K m**2 kg**-1 s**-1'],
  160: ['depthBelowSea', 'm'],
};

const scaled = (section: Section, first: number, shift: number = 0): number[] =>
  section.lacks(first + 1, 4)
    ? []
    : [
        Number(
          `${section.signed(first + 1, 4)}e${shift - (section.lacks(first) ? 0 : section.signed(first))}`,
        ),
      ];

function levelOf(product: Section): Level {
  const type = product.whole(23);
  const [kind, units] = SURFACES[type] ?? [`level${type}`, ''];
  const surfaces = product.whole(29) === type ? [24, 30] : [24];
  const values = surfaces.flatMap((first) => scaled(product, first, type === 100 ? -2 : 0));
  return { kind, units, values: type < 20 || type === 101 ? [] : values };
}

interface Template {
  /** The octet at which its statistic over time starts. */
  interval?: number;
  members?: true;
  /** What tells it from the plain parameter. */
  variant?: (product: Section) => string;
}

const derived = (product: Section): string =>
  ['mean', 'mean', 'spread', 'spread', 'spread'][product.whole(35)] ??
  `derived${product.whole(35)}`;
const percentile = (product: Section): string => `percentile${product.whole(35)}`;
const probability = (product: Section): string =>
  [`probability${product.whole(37)}`, ...scaled(product, 38), ...scaled(product, 43)].join('_');

const TEMPLATES: Partial<Record<number, Template>> = {
  0: {},
  1: { members: true },
  2: { variant: derived },
  5: { variant: probability },
  6: { variant: percentile },
  8: { interval: 35 },
  9: { interval: 48, variant: probability },
  10: { interval: 36, variant: percentile },
  11: { interval: 38, members: true },
  12: { interval: 37, variant: derived },
  15: { variant: (product) => `area${product.whole(35)}` },
  60: { members: true },
  61: { interval: 45, members: true },
};

/** Those for chemicals, each of which is one of the others with the substance's number put in. */
const CHEMICAL: Partial<Record<number, number>> = { 40: 0, 41: 1, 42: 8, 43: 11 };

const UNITS = { ...SECONDS, 13: 1 };
const STATISTICS = ['avg', 'accum', 'max', 'min', 'diff'];

export const dateAt = (section: Section, first: number): number =>
  secondsAt([section.whole(first, 2), ...section.part(first + 2, 5)]);

export interface Origin {
  discipline: number;
  centre: number;
  reference: number;
}

export function productOf(
  section: Section,
  { discipline, centre, reference }: Origin,
): Omit<Field, 'geometry' | 'stored'> {
  const number = section.whole(8, 2);
  const plain = CHEMICAL[number];
  const template = TEMPLATES[plain ?? number];
  if (!template) throw new Unsupported(`a product of template 4.${number}`, REMEDIES.netcdf);
  const product = plain === undefined ? section : new Section(section.bytes.subarray(2));
  const { interval } = template;
  const start = after(reference, product.signed(19, 4), product.whole(18), UNITS);
  let [end, statistic] = [start, ''];
  if (interval) {
    const code = product.whole(interval + 12);
    statistic = STATISTICS.at(code) ?? `statistic${code}`;
    // Like ecCodes, we go by the length where there is just one, since the stated end may be stale.
    end =
      product.whole(interval + 7) === 1
        ? after(start, product.whole(interval + 15, 4), product.whole(interval + 14), UNITS)
        : dateAt(product, interval);
  }
  const level = levelOf(product);
  const parameter = parameterInTwo(centre, [discipline, ...section.part(10, 2)], level, statistic);
  const variant =
    plain === undefined ? template.variant?.(product) : `substance${section.whole(12, 2)}`;
  return {
    parameter: variant
      ? {
          name: `${parameter.name}_${variant}`,
          label: `${parameter.label}, ${variant}`,
          units: template.variant === probability ? '%' : parameter.units,
        }
      : parameter,
    level,
    member: template.members ? product.whole(36) : 0,
    ...{ reference, start, end, statistic },
  };
}
