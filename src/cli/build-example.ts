/** Rebuilds public/navy-wind-speeds.nc from Debian's ferret-datasets. Run it with `npm run example`. */
import { type Dataset, requireGrid } from '../data/dataset';
import { cropFields } from '../data/fields';
import { writeNetcdf } from '../data/formats/write-netcdf';
import { readDatasets } from '../data/read';
import { sourceAt, writeWhole } from '../node/files';
import { printResult } from './terminal';

const OUT = 'public/navy-wind-speeds.nc';
/** Metres per second in one stored unit. */
const STEP = 0.001;
/** Nearer the poles, cells are narrower than the prior on anisotropy allows for. */
const MAX_LATITUDE = 65;

const source = process.argv.at(2) ?? '/usr/share/ferret-vis/data/monthly_navy_winds.cdf';
const read = async (variable: string): Promise<Dataset> =>
  requireGrid(await readDatasets([sourceAt(source)], { variable }));
const [eastward, northward] = [await read('UWND'), await read('VWND')];
const y = eastward.grid.y.filter((latitude) => Math.abs(latitude) <= MAX_LATITUDE);
const box = {
  x: 0,
  y: eastward.grid.y.indexOf(y[0]),
  width: eastward.fields.width,
  height: y.length,
};
const [u, v] = [cropFields(eastward.fields, box), cropFields(northward.fields, box)];
const speed = Float64Array.from(u.values, (value, i) => Math.hypot(value, v.values[i]));
if (speed.some(Number.isNaN) || u.count % 12 !== 0)
  throw new Error('Expected whole years without gaps.');

const DAY = 86400e3;
const midMonths = Float64Array.from(
  eastward.times,
  (time) => Date.parse(`${time.slice(0, 7)}-15`) / DAY,
);
const file = writeNetcdf({
  attributes: {
    title: 'Monthly surface wind speeds',
    source:
      'US Navy Fleet Numerical Oceanography Center monthly mean winds, distributed by NOAA/PMEL with Ferret as monthly_navy_winds.cdf',
    history: `Speed of the monthly mean wind, within ${MAX_LATITUDE} degrees of the equator. Changed by Tailmap, not by NOAA.`,
    license: 'US Government data, which NOAA/PMEL distributes freely: see navy-winds.txt.',
  },
  grid: { ...eastward.grid, y },
  time: { name: 'time', attributes: { units: 'days since 1970-01-01' }, values: midMonths },
  variables: [
    {
      name: 'wind_speed',
      attributes: {
        standard_name: 'wind_speed',
        long_name: 'Speed of the monthly mean wind',
        units: 'm/s',
        scale_factor: Float64Array.of(STEP),
      },
      values: Int16Array.from(speed, (value) => Math.round(value / STEP)),
    },
  ],
});
await writeWhole(OUT, file);
printResult({ out: OUT, bytes: file.length, period: [eastward.times[0], eastward.times.at(-1)] });
