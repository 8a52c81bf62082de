import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { altered, truncated } from '../../../testing/damaged-copies';

import { sourceOf } from '../../fixtures/sources';
import { nearestCell } from '../../grid';
import { readDatasets } from '../../read';
import { Refusal } from '../../refusal';
import { isGrib, openGrib } from '.';

const FOLDER = 'src/data/fixtures/grib';
const bytesOf = (name) => new Uint8Array(readFileSync(`${FOLDER}/${name}.grib`));
const eccodes = (name) =>
  new Float32Array(new Uint8Array(readFileSync(`${FOLDER}/${name}.f32`)).buffer);
const open = (bytes) => openGrib(sourceOf('file', bytes));
const joined = (...parts) => new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(part))));
const valuesOf = ({ shape, read }) =>
  read(
    shape.map(() => 0),
    shape,
  );
const read = (name, options) => readDatasets([sourceOf('file', bytesOf(name))], options);
/** Each message's values are its number in the file. */
const messagesIn = ({ fields }) => [...fields.values].filter((_, i) => i % 6 === 0);

const PACKINGS = ['simple-1', 'simple-2', 'ieee', 'complex', 'ccsds', 'png', 'several'];

test.each(PACKINGS)('%s has the values that ecCodes reads, in single precision', (name) => {
  expect([...valuesOf(open(bytesOf(name)).variables[0])]).toEqual([...eccodes(name)]);
});

const GRIDS = readdirSync(FOLDER).flatMap((file) => /^(grid-.*)\.grib$/.exec(file)?.[1] ?? []);

test.each(GRIDS)('%s has each value where ecCodes puts it, to 1e-4 degrees', async (name) => {
  const [{ grid, fields }, points] = [await read(name), eccodes(name)];
  expect(3 * fields.values.length).toBe(points.length);
  for (let at = 0; at < points.length; at += 3) {
    const [lon, lat, value] = points.subarray(at);
    const cell = nearestCell(grid, lon, lat);
    const x = grid.lonLat?.lon[cell] ?? grid.x[cell % grid.x.length];
    const y = grid.lonLat?.lat[cell] ?? grid.y[Math.floor(cell / grid.x.length)];
    expect(Math.hypot(((x - lon + 540) % 360) - 180, y - lat)).toBeLessThan(1e-4);
    expect(fields.values[cell]).toBe(value);
  }
});

test('every other row may run backwards', () => {
  const bytes = bytesOf('grid-westward-2');
  const scanning = Buffer.from(bytes).indexOf(Uint8Array.of(0, 0, 0, 72, 3)) + 71;
  bytes[scanning] |= 16;
  const values = valuesOf(open(bytes).variables[0]);
  expect([...values.subarray(3, 12)]).toEqual([3, 4, 9, 8, 7, 6, 5, 10, 11]);
});

test('parameters have the names and units that cfgrib takes from ecCodes', () => {
  const messages = Buffer.from(bytesOf('parameters'))
    .toString('latin1')
    .split(/(?=GRIB)/);
  const names = messages.map((text) => {
    const [{ name, attributes }] = open(Buffer.from(text, 'latin1')).variables;
    return `${name} in ${attributes.get('units')}`;
  });
  expect(names).toEqual(JSON.parse(readFileSync(`${FOLDER}/parameters.json`, 'utf8')));
});

test('accumulations are dated by their ends, and each variable has its own times', async () => {
  const rain = await read('era5', { variable: 'tp' });
  expect(rain.times).toEqual(['2000-12-31 23:00', '2001-01-01 00:00', '2001-01-01 01:00']);
  expect([rain.variable.units, rain.notes]).toEqual(['m', []]);
  expect((await read('era5', { variable: 't2m' })).times).toEqual(['2000-12-31 18:00']);
  expect((await read('monthly')).times).toEqual(['2001-01-01 06:00']);
});

test.each(['running-1', 'running-2'])('%s is said to hold running totals', async (name) => {
  const { times, notes } = await read(name);
  expect(times).toEqual(['2001-01-01 00:00', '2001-01-01 06:00', '2001-01-13 06:00']);
  expect(notes.join()).toContain('"tp" are running totals');
});

test.each([
  ['overlap', [0, 2, 3], /more than once/],
  ['buckets', [0, 1, 3], /more than once.*unequal length/],
])('of %s, the shortest forecast of each time is used', async (name, messages, note) => {
  const dataset = await read(name);
  expect(messagesIn(dataset)).toEqual(messages);
  expect(dataset.notes.join()).toMatch(note);
});

test.each(['ensemble-1', 'ensemble-2'])('%s has levels and members, and a gap', async (name) => {
  const { choices } = await read(name);
  expect(choices).toMatchObject([
    { dimension: 'number', values: ['0', '1'] },
    { dimension: 'level', values: ['850', '500'] },
  ]);
  expect(messagesIn(await read(name, { select: { level: '500' } }))).toEqual([5, 1]);
  expect(messagesIn(await read(name, { select: { level: '500', number: '1' } }))).toEqual([NaN, 3]);
});

test('one parameter on two surfaces or grids makes several variables', () => {
  const { variables } = open(joined(...['ensemble-2', 'ieee', 'grid-columns-2'].map(bytesOf)));
  expect(variables.slice(0, 3).map(({ name }) => name)).toEqual([
    't_isobaricInhPa',
    't_heightAboveGround',
    't_heightAboveGround_2',
  ]);
});

test('one parameter on one grid is one variable, in whichever editions', () => {
  const { variables } = open(joined(bytesOf('ensemble-1'), bytesOf('ensemble-2')));
  expect(variables.filter(({ shape }) => shape.length > 1).map(({ name }) => name)).toEqual(['t']);
});

test('bulletin headers and padding are passed over', () => {
  const heading = '\x01\r\r\n123\r\r\nHTXA50 GRIB 011200\r\r\n';
  const bytes = joined(
    heading,
    bytesOf('era5'),
    new Uint8Array(5000),
    heading,
    bytesOf('ieee'),
    '\r\r\n\x03',
  );
  expect(isGrib(String.fromCharCode(...bytes.subarray(0, 2056)))).toBe(true);
  expect(
    open(bytes)
      .variables.slice(0, 3)
      .map(({ name }) => name),
  ).toEqual(['tp', 't2m', 't']);
  expect(['GRIB_id,value\n1,2', 'PK\x03\x04..GRIB\0\0\0\x02'].some(isGrib)).toBe(false);
});

test.each([
  ['jpeg', /JPEG 2000 packing.*grib_set/],
  ['second-order', /second-order packing.*grib_set/],
  ['reduced', /reduced Gaussian grid.*cdo setgridtype/],
  ['spectral', /spherical harmonics.*cdo sp2gp/],
])('%s is refused by name, or left out from among others', (name, reason) => {
  expect(() => open(bytesOf(name))).toThrow(reason);
  expect(open(joined(bytesOf(name), bytesOf('era5'))).notes[0]).toMatch(reason);
});

describe.each([...PACKINGS, 'grid-gaussian-1', 'grid-lambert-2', 'buckets'])('%s', (name) => {
  const original = bytesOf(name);
  /** Without `readDatasets`, which would make a refusal of any error. */
  function attempt(bytes) {
    try {
      return open(bytes).variables.map(valuesOf);
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }

  test('altered, is refused or read into few values', () => {
    const property = fc.property(altered(original), (bytes) =>
      (attempt(bytes) ?? []).every(({ length }) => length < 2e6),
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('cut within a message, is refused', () => {
    const atEnd = (bytes) => /7777\0*$/.test(Buffer.from(bytes).toString('latin1'));
    const property = fc.property(truncated(original), (bytes) => atEnd(bytes) || !attempt(bytes));
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});
