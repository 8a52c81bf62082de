import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Question } from '../dataset';
import { sourceOf } from '../fixtures/sources';
import { readDatasets } from '../read';
import { Refusal } from '../refusal';
import { parseDate } from './dates';

const read = (content, options, ...others) =>
  readDatasets(
    [content, ...others].map((text, i) => sourceOf(`table${i}.csv`, text)),
    options,
  );

const LONG =
  'date,station,lon,lat,flow\n2001-03-12,007,8.5,50,1234.5\n2001-03-12,Köln,7,51,-2\n2001-03-13,007,8.5,50,NA\n2001-03-13,Köln,7,51,0.25\n';
const SITES =
  'Station ID,Latitude (°N),Longitude (°E),Elevation\nköln,51,7,40\n7,50,8.5,90\nunused,1,1,1\n';
const german = LONG.replaceAll(',', ';')
  .replaceAll('.', ',')
  .replace('1234', '1.234')
  .replace(/2001-03-(\d\d)/g, '$1.03.2001');

test.each([
  ['plain', LONG],
  ['a byte-order mark and Windows line ends', `\ufeff${LONG.replaceAll('\n', '\r\n')}`],
  ['UTF-16 with tabs', Buffer.from(`\ufeff${LONG.replaceAll(',', '\t')}`, 'utf16le')],
  ['UTF-16 without a mark', Buffer.from(LONG, 'utf16le').swap16()],
  ['German conventions in Windows-1252', Buffer.from(german, 'latin1')],
  [
    'titles, comments, empty rows and a total',
    `River flow,,,,\n# exported today\n\n${LONG.replace('-2\n', '-2\n,,,,\n')}Total,,,,1232.75\n`,
  ],
  [
    'other names, and a row of units',
    LONG.replace(/.*/, 'Datum,SITE_ID,Longitude [deg],LATITUDE,flow\n-,-,deg,deg,m3/s'),
  ],
  ['month-first dates that tell', LONG.replace(/2001-03-(\d\d)/g, '3/$1/2001')],
  [
    'a date in three columns',
    LONG.replace('date', 'year,month,day').replace(/2001-03-/g, '2001,Mar,'),
  ],
  ['spaces as separators', LONG.replaceAll(',', '   ')],
  ['row numbers from R', LONG.replace(/^(?=.)/gm, (_, at) => (at ? `"${at}",` : '"",'))],
  ['absent rows, out of order', LONG.replace(/(2001-03-12,Köln.*\n).*\n(.*\n)/, '$2$1')],
  ['a site typed in two ways', LONG.replace('13,Köln', '13,KÖLN.')],
  [
    'a wide table with a table of sites',
    'Time,007,Köln\n12 Mar 2001,"1,234.5",−2\n13 Mar 2001,#N/A,.25\n',
    SITES,
  ],
  ['a long table with a table of sites', LONG.replace(/,(lon,lat|8.5,50|7,51)/g, ''), SITES],
  [
    'a row for each site',
    'id,lon,lat,X2001.03.12,X2001.03.13\n007,8.5,50,1234.5,\nKöln,7,51,-2,0.25\n',
  ],
  ['a file for each site', LONG.replace(/.*Köln.*\n/g, ''), LONG.replace(/.*007.*\n/g, '')],
])('%s', async (_, ...files) => {
  const { fields, stations, times } = await read(files[0], {}, ...files.slice(1));
  expect([...fields.values]).toEqual([1234.5, -2, NaN, 0.25]);
  expect(times).toEqual(['2001-03-12', '2001-03-13']);
  expect([stations.ids, [...stations.x], [...stations.y], stations.geographic]).toEqual([
    ['007', 'Köln'],
    [8.5, 7],
    [50, 51],
    true,
  ]);
});

test.each([
  ['2001-02-03T04:05:06Z', '2001-02-03 04:05:06'],
  ['2001-02-03T00:30:00+01:00', '2001-02-02 23:30:00'],
  ['2/3/2001 12:15 AM', '2001-02-03 00:15:00'],
  ['Feb 3rd, 2001 1:00 pm', '2001-02-03 13:00:00'],
  ['03-Feb-01', '2001-02-03'],
  ['20010203', '2001-02-03'],
  ['2001020304', '2001-02-03 04:00:00'],
  ['2001-02-28 24:00', '2001-03-01 00:00:00'],
  ['Feb-99', '1999-02'],
  ['200102', '2001-02'],
  ['2001-13-01', undefined],
  ['12.5', undefined],
])('the date %s', (cell, expected) => expect(parseDate(cell, 'mdy')).toBe(expected));

test.each([
  [
    'date,a,b\n01/02/2001,1,2\n01/03/2001,3,4',
    '"01/02/2001" on line 2 could have the day or the month first',
    { dateOrder: 'dmy' },
    { times: ['2001-02-01', '2001-03-01'] },
  ],
  [
    'year;a;b\n2001;1,234;5\n2002;7;8',
    '"1,234" on line 2, under "a", could have a decimal',
    { decimal: 'comma' },
    { fields: { values: Float32Array.of(1.234, 5, 7, 8) } },
  ],
  [
    'year,a,b\n2001,1,T\n2002,7,8',
    '"T" on line 2, under "b", is not a number',
    { missing: ['T'] },
    { fields: { values: Float32Array.of(1, NaN, 7, 8) } },
  ],
  [
    'when,site,q\nx1,a,1\nx2,a,2',
    'it has no column of times',
    { columns: { time: ['q'], site: 'site' }, variable: 'when' },
    undefined,
  ],
  [
    'n,site,q\n2,a,1\n10,a,2\n1,a,3',
    'it has no column of times',
    { columns: { time: ['n'] } },
    { times: ['step 1', 'step 2', 'step 10'] },
  ],
])('an unclear table is asked about: case %#', async (content, message, answer, expected) => {
  const error = await read(content).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Question);
  expect(error.message).toContain(message);
  if (expected) expect(await read(content, answer)).toMatchObject(expected);
  else await expect(read(content, answer)).rejects.toThrow('none of its columns holds values');
});

test('a table for each month is dated by its name', async () => {
  const month = (name, first) => sourceOf(name, `lon,lat,rain\n8.1,50,${first}\n7,51.3,2.5\n`);
  const { fields, times } = await readDatasets([
    month('rain_200102.csv', 4.5),
    month('rain_200101.csv', 3.5),
  ]);
  expect([times, [...fields.values]]).toEqual([
    ['2001-01', '2001-02'],
    [3.5, 2.5, 4.5, 2.5],
  ]);
});

test('duplicates are reported', async () => {
  const long = await read(`${LONG}2001-03-12,007,8.5,50,99\n`);
  expect([long.fields.values[0], long.notes]).toEqual([
    1234.5,
    [expect.stringContaining('duplicates an earlier site and time, first on line 6')],
  ]);
  const wide = await read('year,007,köln\n2001,1,2\n2001,3,4\n', {}, SITES);
  expect([wide.times.length, wide.notes]).toEqual([
    2,
    [expect.stringContaining('1 time steps are duplicates')],
  ]);
});

test('sites on a lattice become a grid, with holes where there is none', async () => {
  const cells = Array.from({ length: 16 }, (_, i) => i).filter((i) => i !== 5);
  const content = `time,x_km,y_km,v\n${cells
    .map((i) => `1,${2 * (i % 4)},${i >> 2},${i}`)
    .reverse()
    .join('\n')}`;
  const { grid, fields } = await read(content);
  expect([[...grid.x], grid.unit]).toEqual([[0, 2, 4, 6], 'km']);
  expect([...fields.values]).toEqual(Array.from({ length: 16 }, (_, i) => (i === 5 ? NaN : i)));
  expect((await read(content, { layout: 'stations' })).stations.ids).toHaveLength(15);
});

test.each([
  [SITES, 'lists sites but no values'],
  ['date,a,b\n', 'no rows of numbers'],
  ['date,a,b\n2001-01-01,1,2\n2001-01-02,1,5,2\n2001-01-03,1,2', 'line 3 has 4 cells'],
  ['{\n "a": 1,\n "b": 2\n}', 'it is JSON'],
  ['Notes,more,\n1st thing,,\n2nd thing,,\n', 'no rows of numbers'],
  ['<!DOCTYPE html><p>Sign in, please', 'it is a web page'],
])('a table that cannot be used is refused: case %#', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('numbers survive any separator and decimal mark', async () => {
  const rows = fc.array(
    fc.array(fc.option(fc.integer({ min: -1e6, max: 1e6 })), { minLength: 3, maxLength: 3 }),
    { minLength: 1, maxLength: 8 },
  );
  const style = fc.constantFrom([',', '.'], [';', ','], ['\t', ','], ['\t', '.'], ['|', '.']);
  const property = fc.asyncProperty(rows, style, async (values, [separator, mark]) => {
    const lines = values.map((row, t) => [
      2000 + t,
      ...row.map((value) => (value === null ? '' : (value / 100).toFixed(2).replace('.', mark))),
    ]);
    const { fields } = await read(
      [['year', 'a', 'b', 'c'], ...lines].map((line) => line.join(separator)).join('\n'),
    );
    expect(fields.values).toEqual(
      Float32Array.from(values.flat(), (value) => (value === null ? NaN : value / 100)),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test('a corrupted or truncated table is refused in our own words, or read', async () => {
  const edits = fc.array(fc.tuple(fc.nat(LONG.length), fc.constantFrom(...',;"\n\t\0-.#9é ')), {
    maxLength: 5,
  });
  const property = fc.asyncProperty(edits, fc.nat(2 * LONG.length), async (changes, length) => {
    const content = changes
      .reduce((text, [at, letter]) => text.slice(0, at) + letter + text.slice(at + 1), LONG)
      .slice(0, length);
    const outcome = await read(content).catch((error) => error);
    if (outcome instanceof Refusal) expect(outcome.cause).toBeUndefined();
    else expect(outcome.fields.values.length).toBeLessThan(100);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
