/** The common parameters and surfaces, under the names that ecCodes and cfgrib give them. */
import type { Level } from './field';

export interface Parameter {
  name: string;
  label: string;
  units: string;
  /** Set where values add up from the start of a forecast, whatever the message says. */
  accumulates?: boolean;
}

interface Codes {
  /** The number in ECMWF's table 128, or 1000 times another table plus the number in that. */
  ecmwf?: number;
  /** In the WMO's table 2 for edition 1. */
  wmo?: number;
  /** Discipline, category and number in edition 2, and perhaps the centre that defines them. */
  two?: string;
  accumulates?: true;
}

const [WIND, FLUX, ENERGY, WATER, SHARE] = ['m s**-1', 'W m**-2', 'J m**-2', 'kg m**-2', '(0 - 1)'];
const [DEPTH, RATE, RATIO] = ['m of water equivalent', 'kg m**-2 s**-1', 'kg kg**-1'];
const accumulates = true;

const KNOWN: [name: string, label: string, units: string, codes: Codes][] = [
  ['t', 'Temperature', 'K', { ecmwf: 130, wmo: 11, two: '0.0.0' }],
  ['pt', 'Potential temperature', 'K', { ecmwf: 3, wmo: 13, two: '0.0.2' }],
  ['tmax', 'Maximum temperature', 'K', { wmo: 15, two: '0.0.4' }],
  ['tmin', 'Minimum temperature', 'K', { wmo: 16, two: '0.0.5' }],
  ['dpt', 'Dew point temperature', 'K', { wmo: 17, two: '0.0.6' }],
  ['t2m', '2 metre temperature', 'K', { ecmwf: 167 }],
  ['d2m', '2 metre dewpoint temperature', 'K', { ecmwf: 168 }],
  ['mx2t', 'Maximum temperature at 2 metres', 'K', { ecmwf: 201 }],
  ['mn2t', 'Minimum temperature at 2 metres', 'K', { ecmwf: 202 }],
  ['skt', 'Skin temperature', 'K', { ecmwf: 235, two: '0.0.17' }],
  ['sst', 'Sea surface temperature', 'K', { ecmwf: 34, two: '10.3.0' }],
  ['stl1', 'Soil temperature level 1', 'K', { ecmwf: 139 }],
  ['st', 'Soil temperature', 'K', { wmo: 85, two: '2.0.2' }],
  ['q', 'Specific humidity', RATIO, { ecmwf: 133, wmo: 51, two: '0.1.0' }],
  ['r', 'Relative humidity', '%', { ecmwf: 157, wmo: 52, two: '0.1.1' }],
  ['sh2', '2 metre specific humidity', RATIO, {}],
  ['r2', '2 metre relative humidity', '%', {}],
  ['pwat', 'Precipitable water', WATER, { wmo: 54, two: '0.1.3' }],
  ['tcw', 'Total column water', WATER, { ecmwf: 136, two: '0.1.51' }],
  ['tcwv', 'Total column water vapour', WATER, { ecmwf: 137, two: '0.1.64' }],
  ['tp', 'Total precipitation', 'm', { ecmwf: 228, two: '0.1.193 98', accumulates }],
  ['tp', 'Total precipitation', WATER, { ecmwf: 228228, wmo: 61, two: '0.1.8' }],
  ['tprate', 'Total precipitation rate', RATE, { two: '0.1.52' }],
  ['prate', 'Precipitation rate', RATE, { wmo: 59, two: '0.1.7' }],
  ['mtpr', 'Mean total precipitation rate', RATE, { ecmwf: 235055 }],
  ['lsp', 'Large-scale precipitation', 'm', { ecmwf: 142, accumulates }],
  ['cp', 'Convective precipitation', 'm', { ecmwf: 143, accumulates }],
  ['acpcp', 'Convective precipitation', WATER, { wmo: 63, two: '0.1.10' }],
  ['sf', 'Snowfall', DEPTH, { ecmwf: 144, accumulates }],
  ['sd', 'Snow depth', DEPTH, { ecmwf: 141 }],
  ['sde', 'Snow depth', 'm', { wmo: 66, two: '0.1.11' }],
  ['sdwe', 'Water equivalent of snow depth', WATER, { two: '0.1.13' }],
  ['e', 'Evaporation', DEPTH, { ecmwf: 182, accumulates }],
  ['pev', 'Potential evaporation', 'm', { ecmwf: 228251, accumulates }],
  ['ro', 'Runoff', 'm', { ecmwf: 205, accumulates }],
  ['sro', 'Surface runoff', 'm', { ecmwf: 8, accumulates }],
  ['ssro', 'Sub-surface runoff', 'm', { ecmwf: 9, accumulates }],
  ['swvl1', 'Volumetric soil water layer 1', 'm**3 m**-3', { ecmwf: 39 }],
  ['swvl2', 'Volumetric soil water layer 2', 'm**3 m**-3', { ecmwf: 40 }],
  ['swvl3', 'Volumetric soil water layer 3', 'm**3 m**-3', { ecmwf: 41 }],
  ['swvl4', 'Volumetric soil water layer 4', 'm**3 m**-3', { ecmwf: 42 }],
  ['u', 'U component of wind', WIND, { ecmwf: 131, wmo: 33, two: '0.2.2' }],
  ['v', 'V component of wind', WIND, { ecmwf: 132, wmo: 34, two: '0.2.3' }],
  ['ws', 'Wind speed', WIND, { ecmwf: 10, wmo: 32, two: '0.2.1' }],
  ['u10', '10 metre U wind component', WIND, { ecmwf: 165 }],
  ['v10', '10 metre V wind component', WIND, { ecmwf: 166 }],
  ['si10', '10 metre wind speed', WIND, { ecmwf: 207 }],
  ['u100', '100 metre U wind component', WIND, { ecmwf: 228246 }],
  ['v100', '100 metre V wind component', WIND, { ecmwf: 228247 }],
  ['gust', 'Wind speed (gust)', WIND, { two: '0.2.22' }],
  ['fg10', '10 metre wind gust', WIND, { ecmwf: 49 }],
  ['i10fg', 'Instantaneous 10 metre wind gust', WIND, { ecmwf: 228029 }],
  ['w', 'Vertical velocity', 'Pa s**-1', { ecmwf: 135, wmo: 39, two: '0.2.8' }],
  ['vo', 'Relative vorticity', 's**-1', { ecmwf: 138, wmo: 43, two: '0.2.12' }],
  ['d', 'Divergence', 's**-1', { ecmwf: 155, wmo: 44, two: '0.2.13' }],
  ['pres', 'Pressure', 'Pa', { ecmwf: 54, wmo: 1, two: '0.3.0' }],
  ['sp', 'Surface pressure', 'Pa', { ecmwf: 134 }],
  ['msl', 'Mean sea level pressure', 'Pa', { ecmwf: 151, wmo: 2 }],
  ['prmsl', 'Pressure reduced to mean sea level', 'Pa', { two: '0.3.1' }],
  ['z', 'Geopotential', 'm**2 s**-2', { ecmwf: 129, wmo: 6, two: '0.3.4' }],
  ['gh', 'Geopotential height', 'gpm', { ecmwf: 156, wmo: 7, two: '0.3.5' }],
  ['blh', 'Boundary layer height', 'm', { ecmwf: 159, two: '0.3.18' }],
  ['cape', 'Convective available potential energy', 'J kg**-1', { ecmwf: 59, two: '0.7.6' }],
  ['tcc', 'Total cloud cover', SHARE, { ecmwf: 164 }],
  ['tcc', 'Total cloud cover', '%', { wmo: 71, two: '0.6.1' }],
  ['ssrd', 'Surface solar radiation downwards', ENERGY, { ecmwf: 169, accumulates }],
  ['strd', 'Surface thermal radiation downwards', ENERGY, { ecmwf: 175, accumulates }],
  ['ssr', 'Surface net solar radiation', ENERGY, { ecmwf: 176, accumulates }],
  ['str', 'Surface net thermal radiation', ENERGY, { ecmwf: 177, accumulates }],
  ['sshf', 'Surface sensible heat flux', ENERGY, { ecmwf: 146, accumulates }],
  ['slhf', 'Surface latent heat flux', ENERGY, { ecmwf: 147, accumulates }],
  ['dswrf', 'Downward short-wave radiation flux', FLUX, { two: '0.4.7' }],
  ['dswrf', 'Downward short-wave radiation flux', FLUX, { two: '0.4.192 7' }],
  ['vis', 'Visibility', 'm', { wmo: 20, two: '0.19.0' }],
  ['refc', 'Composite radar reflectivity', 'dB', { two: '0.16.196 7' }],
  ['lsm', 'Land-sea mask', SHARE, { ecmwf: 172, wmo: 81, two: '2.0.0' }],
  ['siconc', 'Sea ice area fraction', SHARE, { ecmwf: 31, two: '10.2.0' }],
  [
    'swh',
    'Significant height of wind waves and swell',
    'm',
    { ecmwf: 140229, wmo: 100, two: '10.0.3' },
  ],
  ['mwp', 'Mean wave period', 's', { ecmwf: 140232, two: '10.0.15' }],
  ['hmax', 'Maximum individual wave height', 'm', { ecmwf: 140218 }],
  ['pm2p5', 'Particulate matter d <= 2.5 um', 'kg m**-3', { ecmwf: 210073 }],
  ['pm10', 'Particulate matter d <= 10 um', 'kg m**-3', { ecmwf: 210074 }],
];

/** Parameters that have a name of their own on one surface, or as one statistic. */
const SPECIAL: Partial<Record<string, string>> = {
  't heightAboveGround 2': 't2m',
  't heightAboveGround 2 max': 'mx2t',
  't heightAboveGround 2 min': 'mn2t',
  'dpt heightAboveGround 2': 'd2m',
  'q heightAboveGround 2': 'sh2',
  'r heightAboveGround 2': 'r2',
  'u heightAboveGround 10': 'u10',
  'v heightAboveGround 10': 'v10',
  'ws heightAboveGround 10': 'si10',
  'gust heightAboveGround 10 max': 'fg10',
  'u heightAboveGround 100': 'u100',
  'v heightAboveGround 100': 'v100',
  'pres surface': 'sp',
  'pres meanSea': 'msl',
  'dswrf surface accum': 'ssrd',
};

function find(test: (codes: Codes, name: string) => boolean): Parameter | undefined {
  const found = KNOWN.find(([name, , , codes]) => test(codes, name));
  return (
    found && { name: found[0], label: found[1], units: found[2], accumulates: found[3].accumulates }
  );
}

function specific(
  general: Parameter | undefined,
  { kind, values }: Level,
  statistic: string,
): Parameter | undefined {
  if (!general) return undefined;
  if (general.name === 'tprate' && statistic === 'accum') return find(({ two }) => two === '0.1.8');
  const key = [general.name, kind, ...values].join(' ');
  const special = SPECIAL[`${key} ${statistic}`] ?? SPECIAL[key];
  return special ? find((_, name) => name === special) : general;
}

const unknown = (codes: number[]): Parameter => ({
  name: `param${codes.join('_')}`,
  label: `GRIB parameter ${codes.join('.')}`,
  units: '',
});

export const ECMWF = 98;

const ofEcmwf = (table: number, number: number): Parameter =>
  find(({ ecmwf }) => ecmwf === (table === 128 ? 0 : 1000 * table) + number) ??
  unknown([table, number]);

export function parameterInOne(
  centre: number,
  table: number,
  number: number,
  level: Level,
): Parameter {
  if (table >= 128) return centre === ECMWF ? ofEcmwf(table, number) : unknown([table, number]);
  const general = table <= 3 ? find(({ wmo }) => wmo === number) : undefined;
  return specific(general, level, '') ?? unknown([table, number]);
}

/** ECMWF keeps its tables of edition 1 under discipline 192. */
export function parameterInTwo(
  centre: number,
  codes: number[],
  level: Level,
  statistic: string,
): Parameter {
  if (codes[0] === 192 && centre === ECMWF) return ofEcmwf(codes[1], codes[2]);
  const key = codes.join('.');
  const general = find(({ two }) => two === key || two === `${key} ${centre}`);
  return specific(general, level, statistic) ?? unknown(codes);
}
