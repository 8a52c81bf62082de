import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { sourceOf } from '../fixtures/sources';
import { readDatasets } from '../read';

const month = (station, element, valueOn) =>
  `${station}200102${element}` +
  Array.from({ length: 31 }, (_, i) => (i < 28 ? valueOn(i + 1) : '-9999   ')).join('');
const reported = (value, quality = ' ') => `${String(value).padStart(5)} ${quality}7`;
const fileOf = (station, offset) =>
  [
    month(station, 'TMAX', (day) => reported(-day)),
    month(station, 'PRCP', (day) =>
      day === 2 ? '-9999   ' : reported(offset + day, day === 3 ? 'O' : ' '),
    ),
  ].join('\n') + '\n';
const FILES = {
  'USC00050848.dly': fileOf('USC00050848', 100),
  'USC00053005.dly': fileOf('USC00053005', 200),
  'ghcnd-stations.txt': [
    'ACW00011604  17.1167  -61.7833   10.1    ST JOHNS COOLIDGE FLD                       ',
    'USC00050848  39.9919 -105.2667 1671.5 CO BOULDER                            HCN      ',
    'USC00053005  40.5764 -105.0858 1525.2 CO FT COLLINS                         HCN      ',
  ].join('\n'),
};
const loose = Object.entries(FILES).map(([name, text]) => sourceOf(name, text));
const encoded = Object.entries(FILES).map(([name, text]) => [name, Buffer.from(text)]);

test.each([
  ['loose', loose],
  ['zipped', [sourceOf('ghcn.zip', zipSync(Object.fromEntries(encoded)))]],
])('GHCN-Daily’s own files give placed stations, without failed values: %s', async (_, files) => {
  const { stations, fields, times } = await readDatasets(files, { variable: 'PRCP' });
  expect([[...stations.x], [...stations.y]]).toEqual([
    [-105.2667, -105.0858],
    [39.9919, 40.5764],
  ]);
  expect([times[0], times.at(-1)]).toEqual(['2001-02-01', '2001-02-28']);
  expect([...fields.values.subarray(0, 8)]).toEqual([101, 201, NaN, NaN, NaN, NaN, 104, 204]);
});

test('a line that is laid out otherwise is named', async () => {
  const damaged = sourceOf('a.dly', `${FILES['USC00050848.dly']}USC000508482001`);
  await expect(readDatasets([damaged])).rejects.toThrow('line 3 is not laid out');
});
