import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { sourceOf } from '../fixtures/sources';
import { readDatasets } from '../read';
import { Refusal } from '../refusal';
import { openBooks } from './books';
import { readParquet } from './parquet';

const bytesOf = (name) => readFileSync(`src/data/tables/fixtures/${name}`);
const read = (content, options) => readDatasets([sourceOf('table', content)], options);

const VALUES = [0.125, 10.125, 1.125, NaN, 2.125, 12.125];
const DATES = ['2001-03-12', '2001-03-13', '2001-03-14'];

const parts = unzipSync(bytesOf('from-1904.xlsx'));
const altered = (name, change) =>
  zipSync({ ...parts, [name]: strToU8(change(strFromU8(parts[name]))) });
const SHEET = 'xl/worksheets/sheet1.xml';

test.each([
  ...['from-1904', 'stray', 'merged', 'formats'].map((name) => [name, bytesOf(`${name}.xlsx`)]),
  [
    '1904 spelt as a word',
    altered('xl/workbook.xml', (xml) => xml.replace('1904="1"', '1904="true"')),
  ],
  ['dates as bare numbers', altered(SHEET, (xml) => xml.replaceAll(' s="1"', ''))],
  ['prefixes', altered(SHEET, (xml) => xml.replace(/<(\/?)(?=\w)/g, '<$1x:'))],
])('a workbook from openpyxl: %s', async (_, bytes) => {
  const { fields, times, stations } = await read(bytes);
  expect([[...fields.values], times, stations.ids, [...stations.x]]).toEqual([
    VALUES,
    DATES,
    ['Aa & Bb', '007'],
    [8.1, 7.3],
  ]);
});

test('a stray cell is named', async () => {
  const { notes } = await read(bytesOf('stray.xlsx'));
  expect(notes).toEqual([expect.stringContaining('Line 1048576')]);
});

test.each(['snappy', 'zstd', 'gzip'])('Parquet from pyarrow: %s', async (name) => {
  const source = sourceOf(name, bytesOf(`${name}.parquet`));
  const opened = new Map();
  await openBooks(new Map([[source, await readParquet(source)]]), {}, opened);
  const { variables, labels } = opened.get(source);
  const [rain, x] = await Promise.all([
    variables[0].read([0, 0], [3, 2]),
    variables[1].read([0], [2]),
  ]);
  expect([[...rain], labels('time'), labels('station'), [...x]]).toEqual([
    VALUES,
    DATES,
    ['Aa & Bb', '007'],
    [8.1, 7.3],
  ]);
});

test.each([
  ['rows', `a,b\n1,2${'\n'.repeat(2.1e7)}`],
  ['columns', `${'a,'.repeat(1e5)}a\n1,2\n`],
  ['cells', `${'a,'.repeat(2e4)}a\n${'1,2\n'.repeat(1e4)}`],
  ['characters on a line', `a,b\n1,${'2'.repeat(6e6)}`],
])('too many %s are refused', async (what, content) => {
  await expect(read(content)).rejects.toThrow(`too many ${what}`);
});

test('a large table is read across its pieces, and checked beyond its sample', async () => {
  // The second variable starts half-way, under a heading that says nothing, and the names span lines.
  const day = (t) => new Date(Date.UTC(1990, 0, 1 + t)).toISOString().slice(0, 10);
  const rows = ['wind', 'rain'].flatMap((kind, k) =>
    Array.from({ length: 30_000 }, (_, i) => {
      const [site, t] = [Math.floor(i / 3000), i % 3000];
      return `S${site},${day(t)},${kind},"é\r\nü",${i + k / 2}`;
    }),
  );
  const { fields } = await read(['site,date,what,remark,v', ...rows].join('\r\n'), {
    variable: 'rain',
  });
  expect(fields.values).toHaveLength(30_000);
  expect(
    fields.values.findIndex((value, i) => value !== 3000 * (i % 10) + Math.floor(i / 10) + 0.5),
  ).toBe(-1);
}, 60_000);

const editsOf = (length, letters) =>
  fc.array(fc.tuple(fc.nat(length), fc.constantFrom(...letters)), { maxLength: 6 });
const edited = (text, changes) =>
  changes.reduce((all, [at, letter]) => all.slice(0, at) + letter + all.slice(at + 1), text);

/** A refusal with a cause is a crash that was caught. */
async function expectResultOrRefusal(content) {
  const outcome = await read(content).catch((error) => error);
  if (outcome instanceof Refusal) expect(outcome.cause).toBeUndefined();
  else expect(outcome.fields.values.length).toBeLessThan(1000);
}

test.each([
  "# Latitude: 50.1\n# Longitude: 8°30'E\n# day;q\n20010101;1,5\n20010102;2,5\n20010103;3\n",
  'id        date      kind  value\nAb Cd     20010101  rain    1.5\nEf        20010101  rain\nEf        20010101  wind    2.5\nEf        20010102  wind    3.5\n',
  ',r,r,w,w\nsite,A,B,A,B\nlat,1,2,1,2\nlon,3,4,3,4\ndate,,,,\n2001-01-01,1,2,3,4\n2001-01-02,5,6,7,8\n',
  'site,year,Jan,Feb,Mar\nA,2001,1,2,3\nA,2002,4,5,6\n#B,2001,7,8,9\nTotal,,1,2,3\n',
  's\tdate\t1_a\n5s\t9d\t9n\nA\t2001-01-01\t1\ns\tdate\t2_a\n5s\t9d\t9n\nB\t2001-01-01\t2\n',
])('altered or truncated text is read or refused: case %#', async (text) => {
  const edits = editsOf(text.length, ',;"\n\t:-.#90é ');
  const property = fc.asyncProperty(edits, fc.nat(3 * text.length), (changes, length) =>
    expectResultOrRefusal(edited(text, changes).slice(0, length)),
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test.each(Object.keys(parts).filter((name) => /^xl\/(?!theme)/.test(name)))(
  'a workbook with %s altered or truncated is read or refused',
  async (name) => {
    const { length } = parts[name];
    const edits = editsOf(length, '<>/"& 09AZs');
    const property = fc.asyncProperty(edits, fc.nat(3 * length), (changes, kept) =>
      expectResultOrRefusal(altered(name, (xml) => edited(xml, changes).slice(0, kept))),
    );
    await fc.assert(property, { seed: 1, numRuns: 60 });
  },
);
