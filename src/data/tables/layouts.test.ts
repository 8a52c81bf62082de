import { describe, expect, test } from 'vitest';
import { coordinateVariable } from '../cf/container';
import { Question } from '../dataset';
import { sourceOf } from '../fixtures/sources';
import { readDatasets } from '../read';
import { parseAngle } from './angles';
import { openBooks } from './books';
import { readDelimited } from './text';

// One record, which every test writes in another layout and expects back.
const SITES = [
  { id: '4711', name: 'Alt Bach', lon: -100.25, lat: 50.5 },
  { id: '4725', name: 'Burg', lon: -101.5, lat: 51.125 },
  { id: '5130', name: 'Celle am See', lon: -102.875, lat: 49.75 },
  { id: '6001', name: 'Dorf', lon: -99.125, lat: 48.25 },
].map((site, s) => ({ ...site, s }));
const DAYS = Array.from({ length: 59 }, (_, t) => {
  const iso = new Date(Date.UTC(2011, 0, 1 + t)).toISOString().slice(0, 10);
  const [y, m, d] = iso.split('-').map(Number);
  return { t, iso, y, m, d, compact: iso.replaceAll('-', '') };
});
const valueAt = (s, t) => ((s * 37 + t * t * 11 + 5) % 101) + 0.5;
const cell = (site, day) => ({ ...site, ...day, v: valueAt(site.s, day.t) });

const lines = (...parts) => `${parts.flat(3).join('\n')}\n`;
const long = (head, row) =>
  lines(
    head,
    SITES.map((site) => DAYS.map((day) => row(cell(site, day)))),
  );
const wide = (head, lead) =>
  lines(
    head,
    DAYS.map((day) => [lead(day), ...SITES.map(({ s }) => valueAt(s, day.t))].join()),
  );
const perSite = (name, head, row) =>
  Object.fromEntries(
    SITES.map((site) => [
      name(site),
      lines(
        head(site),
        DAYS.map((day) => row(cell(site, day))),
      ),
    ]),
  );
const listed = (head, row) => lines(head, SITES.toReversed().map(row));
const each = (of) => SITES.map(of).join();

const IDS = each(({ id }) => id);
const LIST = listed('id,lon,lat', ({ id, lon, lat }) => `${id},${lon},${lat}`);
const WIDE = wide(`date,${IDS}`, ({ iso }) => iso);

function read(files, { sites, ...options } = {}) {
  const named = typeof files === 'string' ? { 'values.csv': files } : files;
  const sources = Object.entries(named).map(([name, text]) => sourceOf(name, text));
  if (sites) sources.push({ ...sourceOf('list.txt', sites), listsSites: true });
  return readDatasets(sources, options);
}

async function expectRecord(files, options) {
  const dataset = await read(files, options);
  const { fields, stations, times } = dataset;
  expect(times).toEqual(DAYS.map(({ iso }) => iso));
  expect([stations.ids.length, stations.geographic]).toEqual([4, true]);
  for (const { s, lon, lat } of SITES) {
    const at = stations.x.indexOf(lon);
    expect(stations.y[at]).toBe(lat);
    expect(DAYS.map(({ t }) => fields.values[4 * t + at])).toEqual(
      DAYS.map(({ t }) => valueAt(s, t)),
    );
  }
  return dataset;
}

const MONTHS = [1, 2];
const dayCells = (s, m, empty) =>
  Array.from({ length: 31 }, (_, d) => (m === 2 && d >= 28 ? empty : valueAt(s, 31 * (m - 1) + d)));
const dayHeadings = (of) => Array.from({ length: 31 }, (_, d) => of(d + 1));

describe('with a table of sites', () => {
  test.each([
    [
      'variables under an unknown heading',
      long('Messort;Tag;Art;Wert', (c) => [
        `${c.id};${c.iso};Wind;3`,
        `${c.id};${c.iso};Regen;${c.v}`,
      ]),
      { variable: 'Regen' },
    ],
    [
      'variables as codes',
      long('stn,date,param,value', (c) => [`${c.id},${c.iso},60,${c.v}`, `${c.id},${c.iso},65,1`]),
      { variable: '60' },
    ],
    [
      'one variable in rows',
      long('id,date,element,value', (c) => `${c.id},${c.iso},PRCP,${c.v}`),
      { variable: 'PRCP' },
    ],
    [
      'variables in rows, and sites across',
      lines(
        `date,variable,${IDS}`,
        DAYS.map(({ iso, t }) => [
          `${iso},wind,1,2,3,4`,
          `${iso},rain,${each(({ s }) => valueAt(s, t))}`,
        ]),
      ),
      { variable: 'rain' },
    ],
    [
      'a variable typed in two ways',
      long('name,date,element,value', (c) => [
        `${c.id},${c.iso},${c.t ? 'rain' : 'RAIN.'},${c.v}`,
        `${c.id},${c.iso},wind,1`,
      ]),
      { variable: 'rain' },
    ],
    [
      'a file for each variable',
      {
        'a.csv': long('id,date,element,value', (c) => `${c.id},${c.iso},TMAX,1`),
        'b.csv': long('id,date,element,value', (c) => `${c.id},${c.iso},PRCP,${c.v}`),
      },
      { variable: 'PRCP' },
    ],
    [
      'no headings',
      long([], (c) => [
        `${c.id},${c.compact},PRCP,${c.v},,,7,0700`,
        `${c.id},${c.compact},TMAX,${c.t},,,7,0700`,
      ]),
    ],
    ['no headings, and spaces', long([], (c) => `${c.id} ${c.y} ${c.m} ${c.d} ${c.v}`)],
    [
      'codes before the values',
      long(
        'n,estación,fuente,calidad,fecha,lluvia',
        (c) => `${59 * c.s + c.t + 1},${c.id},${900 + c.s},${c.t % 3},${c.iso},${c.v}`,
      ),
    ],
    [
      'row numbers called id',
      long('id,gauge,date,q', (c) => `${59 * c.s + c.t + 1},${c.id},${c.iso},${c.v}`),
    ],
    [
      'a date in unknown parts',
      long('asema,vuosi,kk,pv,sade', (c) => `${c.id},${c.y},${c.m},${c.d},${c.v}`),
    ],
    [
      'day, month and year',
      long(
        'id,Dia,Mes,Año,mm',
        (c) => `${c.id},${c.d},${['ene', 'febrero'][c.m - 1]},${c.y},${c.v}`,
      ),
    ],
    ['a day of the year', wide(`an,jj,${IDS}`, ({ y, t }) => `${y},${t + 1}`)],
    [
      'parts named out of order',
      wide(`d,m,y,${IDS}`, ({ y, m, d }) => `${d},${m},${y}`),
      { columns: { time: ['d', 'm', 'y'] } },
    ],
    [
      'a date of revision first',
      long('id,updated,observed,v', (c) => `${c.id},2020-01-0${c.s + 1},${c.compact},${c.v}`),
    ],
    [
      'days with flags',
      lines(
        `Estacion;Ano;Mes;${dayHeadings((d) => `D${d};V${d}`).join(';')}`,
        SITES.map(({ id, s }) =>
          MONTHS.map(
            (m) =>
              `${id};2011;${m};${dayCells(s, m, -9999)
                .map((v) => `${v};V`)
                .join(';')}`,
          ),
        ),
      ),
    ],
    [
      'days, and variables in rows',
      lines(
        `id,yearmonth,element,${dayHeadings((d) => `VALUE${d}`)}`,
        SITES.map(({ id, s }) =>
          MONTHS.map((m) => [
            `${id},2011-0${m},PRCP,${dayCells(s, m, '')}`,
            `${id},2011-0${m},TMAX,${dayCells(0, m, '')}`,
          ]),
        ),
      ),
    ],
    [
      'days, in a file for each site',
      Object.fromEntries(
        SITES.map(({ id, s }) => [
          `r${id}.csv`,
          lines(
            `year,month,${dayHeadings(String)}`,
            MONTHS.map((m) => `2011,${m},${dayCells(s, m, '')}`),
          ),
        ]),
      ),
    ],
    [
      'named by the file',
      perSite(
        ({ id }) => `2011/obs_${id}_v2.csv`,
        () => 'date,flag,level,sigma',
        (c) => `${c.iso},0,${c.v},0.1`,
      ),
    ],
    [
      'named above the table',
      perSite(
        ({ s }) => `export (${s}).csv`,
        ({ id, name }) => [`Stationsnamn;${name}`, `Stationsnummer;${id}`, '', 'Datum;Regn'],
        (c) => `${c.iso};${c.v}`,
      ),
    ],
    [
      'a heading for each site',
      perSite(
        ({ s }) => `${s}.csv`,
        ({ id }) => `site,date,Flow at ${id}`,
        (c) => `${c.id},${c.iso},${c.v}`,
      ),
    ],
    [
      'a wide table for each site',
      perSite(
        ({ s }) => `${s}.csv`,
        ({ id }) => `date,${id}`,
        (c) => `${c.iso},${c.v}`,
      ),
    ],
    [
      'blocks with other columns',
      lines(
        SITES.map((site) => {
          const extra = (text) => (site.s === 2 ? `${text}\t` : '');
          return [
            '# block',
            `site_no\tdatetime\t${extra('9_00065_00003')}${site.s}_00060_00003`,
            `15s\t20d\t${extra('14n')}14n`,
            DAYS.map((day) => `${site.id}\t${day.iso}\t${extra(1)}${valueAt(site.s, day.t)}`),
          ];
        }),
      ),
    ],
    [
      'commented headings and units',
      long(
        ['# by the office', '#STN YY MM DD WSPD', '#no yr mo dy m/s'],
        (c) => `${c.id} ${c.y} ${c.m} ${c.d} ${c.v}`,
      ),
    ],
    ['headings after a lone #', long('# station date rain', (c) => `${c.id} ${c.iso} ${c.v}`)],
    [
      'prose with commas',
      long(
        ['Rain, daily, in mm, 2011', '2011, 2012', 'id,date,v'],
        (c) => `${c.id},${c.iso},${c.v}`,
      ),
    ],
    [
      'a pivot of two variables',
      wide(
        [`,${each(() => 'wind')},${each(() => 'rain')}`, `station,${IDS},${IDS}`, 'date,,,,,,,,'],
        ({ iso }) => `${iso},1,2,3,4`,
      ),
      { variable: 'rain' },
    ],
    [
      'a separator that is given',
      long('id~date~v', (c) => `${c.id}~${c.iso}~${c.v}`),
      { separator: '~' },
    ],
    [
      'every role given',
      long(['a,b,c,d', 'w,x,y,z'], (c) => `${c.t * c.s},${c.id},${c.iso},${c.v}`),
      { headingLine: 2, columns: { site: 'x', time: ['column 3'], values: ['z'] } },
    ],
  ])('%s', async (_, files, options) => {
    await expectRecord(files, { sites: LIST, ...options });
  });
});

const dms = (angle, write) => {
  const seconds = Math.abs(angle) * 3600;
  return write(Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60);
};

describe('a table of sites', () => {
  test.each([
    [
      'symbols',
      listed(
        'Name;Code;Breite;Länge',
        (c) =>
          `${c.name};${c.id};${dms(c.lat, (d, m, s) => `${d}° ${m}′ ${s}″ N`)};${dms(c.lon, (d, m, s) => `${d}°${m}'${s}''W`)}`,
      ),
    ],
    [
      'minutes in columns',
      listed(
        'id,lat_deg,lat_min,lon_deg,lon_min',
        (c) =>
          `${c.id},${Math.trunc(c.lat)},${(c.lat % 1) * 60},${Math.trunc(c.lon)},${(-c.lon % 1) * 60}`,
      ),
    ],
    ['degrees west', listed('id,Lat (N),Long (W)', (c) => `${c.id},${c.lat},${-c.lon}`)],
    [
      'aligned, with names first',
      listed(
        'Station name    Number  Latitude  Longitude',
        (c) =>
          `${c.name.padEnd(16)}${c.id.padEnd(8)}${c.lat.toFixed(3).padStart(8)}${c.lon.toFixed(3).padStart(11)}`,
      ),
    ],
    [
      'aligned, without headings',
      listed([], (c) => `${c.id}  ${c.lat.toFixed(4)} ${c.lon.toFixed(4).padStart(9)}  ${c.name}`),
    ],
    [
      'years and dates',
      listed('id,year,closed,lon,lat', (c) => `${c.id},${1950 + c.s},2020-01-01,${c.lon},${c.lat}`),
    ],
    [
      'packed angles as well',
      listed(
        'Station ID,WMO,Latitude,Longitude,GPS_LAT_WGS,GPS_LON_WGS',
        (c) => `${c.s},${c.id},${c.lat * 1e7},${c.lon * 1e7},${c.lat},${c.lon}`,
      ),
    ],
    [
      'Russian',
      listed('индекс;широта;долгота', (c) => `${c.id};${c.lat};${c.lon}`.replaceAll('.', ',')),
    ],
    [
      'X and Y declared',
      listed('X.1,X,Y,id', (c) => `${4 - c.s},${c.lon},${c.lat},${c.id}`),
      { coordinates: 'degrees' },
    ],
    [
      'columns given',
      listed('p,q,r', (c) => `${c.lat},${c.lon},${c.id}`),
      { siteColumns: { x: 'q', y: 'p' }, coordinates: 'degrees' },
    ],
  ])('%s', async (_, sites, options) => {
    await expectRecord(WIDE, { sites, ...options });
  });

  test('with dates is recognised among the files, or can be named', async () => {
    const dated = listed(
      'id,opened,lon,lat',
      (c) => `${c.id},1950-01-0${c.s + 1},${c.lon},${c.lat}`,
    );
    await expectRecord({ 'a.csv': dated, 'b.csv': WIDE });
    const odd = listed('p,q,r', (c) => `${c.lat},${c.lon},${c.id}`);
    const options = { siteTable: 'a.csv', siteColumns: { x: 'q', y: 'p' }, coordinates: 'degrees' };
    await expectRecord({ 'a.csv': odd, 'b.csv': WIDE }, options);
  });

  test('with X and Y that could be degrees says so, and with unknown headings asks', async () => {
    const { notes, stations } = await read(WIDE, { sites: LIST.replace('lon,lat', 'X,Y') });
    expect([stations.geographic, notes]).toEqual([
      false,
      [expect.stringContaining('--coordinates degrees')],
    ]);
    const error = await read(WIDE, { sites: LIST.replace('lon,lat', 'p,q') }).catch(
      (thrown) => thrown,
    );
    expect(error.message).toContain('--site-columns');
    expect(error.about.table.sites.headings).toEqual(['id', 'p', 'q']);
  });

  test('places the stations of an array by their numbers', async () => {
    const numbers = coordinateVariable('gauge_id', 'basin', '', Float64Array.of(5130, 4711, 99));
    const flow = { ...numbers, name: 'flow', dimensions: ['time', 'basin'], shape: [2, 3] };
    const [array, list] = [sourceOf('flow.nc', ''), sourceOf('list.csv', LIST)];
    const opened = new Map([[array, { variables: [flow, numbers] }]]);
    await openBooks(new Map([[list, readDelimited(list)]]), {}, opened);
    const { variables, notes } = opened.get(array);
    expect([...variables.at(-2).read([0], [3])]).toEqual([-102.875, -100.25, NaN]);
    expect(notes).toEqual(['No position is known for "99".']);
  });
});

describe('with positions of its own', () => {
  test.each([
    [
      'numbers within a region',
      long(
        'Region,Site No,lat,lon,Datum,Day,v',
        (c) => `${'NNSS'[c.s]},${c.s % 2},${c.lat},${c.lon},NAD83,${c.iso},${c.v}`,
      ),
    ],
    [
      'one name for two places',
      long(
        'name,lat,lon,date,v',
        (c) => `${['Neustadt', 'Burg'][c.s % 2]},${c.lat},${c.lon},${c.iso},${c.v}`,
      ),
    ],
    [
      'ids that start with #',
      long(
        ['# a remark', 'site,date,lon,lat,v'],
        (c) => `#${c.s},${c.iso},${c.lon},${c.lat},${c.v}`,
      ),
    ],
    [
      'ids that are words at first',
      long(
        'site,date,lon,lat,v',
        (c) => `${c.s ? c.id : c.name},${c.compact},${c.lon},${c.lat},${c.v}`,
      ),
    ],
    [
      'one numbered id with #',
      long(
        'site,date,lon,lat,v',
        (c) => `${c.s ? '' : '#'}${c.id},${c.iso},${c.lon},${c.lat},${c.v}`,
      ),
    ],
    [
      'in rows under the headings',
      wide(
        [
          `,${each((c) => c.name)}`,
          `Longitude,${each((c) => c.lon)}`,
          `Latitude,${each((c) => c.lat)}`,
          'Height,1,2,3,4',
        ],
        ({ iso }) => iso,
      ),
    ],
    [
      'in rows above them',
      wide(
        [`lat,${each((c) => c.lat)}`, `lon,${each((c) => c.lon)}`, `day,${IDS}`],
        ({ compact }) => compact,
      ),
    ],
    [
      'in rows, without ids',
      wide(
        [`lat,${each((c) => c.lat)}`, `lon,${each((c) => c.lon)}`, 'time,,,,'],
        ({ iso }) => iso,
      ),
    ],
    [
      'on one line above',
      perSite(
        ({ s }) => `point${s}.csv`,
        (c) => [
          '-BEGIN HEADER-',
          `Location: Latitude  ${c.lat}   Longitude ${c.lon}`,
          '-END HEADER-',
          'YEAR,DOY,RAIN',
        ],
        (c) => `${c.y},${c.t + 1},${c.v}`,
      ),
    ],
    [
      'in a small table above',
      perSite(
        ({ name }) => `${name}.csv`,
        (c) => [
          'latitude,longitude,elevation,timezone',
          `${c.lat},${c.lon},38.0,GMT`,
          '',
          'time,rain (mm)',
        ],
        (c) => `${c.iso},${c.v}`,
      ),
    ],
    [
      'in pairs above',
      perSite(
        ({ name }) => `${name}.csv`,
        (c) =>
          [`ESTACAO:;${c.name}`, `LATITUDE:;${c.lat}`, `LONGITUDE:;${c.lon}`, 'Data;Chuva'].map(
            (line) => line.replace('.', ','),
          ),
        (c) => `${c.iso};${c.v}`.replace('.', ','),
      ),
    ],
  ])('%s', async (_, files) => {
    await expectRecord(files);
  });
});

test('months across the headings, in any language, are times, and numbered stations are not', async () => {
  const row = (year) => [year, ...Array.from({ length: 12 }, (_, m) => m + 0.5)].join();
  const french = 'année,janv.,févr.,mars,avr.,mai,juin,juil.,août,sept.,oct.,nov.,déc.';
  const { times, fields } = await read(lines(french, row(2001), row(2002)));
  expect([times.length, times[17], fields.values[17]]).toEqual([24, '2002-06', 5.5]);
  const numbered = lines('year,1,2,3,4,5,6,7,8,9,10,11,12', row(2001), row(2002));
  expect((await read(numbered)).times).toHaveLength(2);
  expect((await read(numbered, { across: 'times' })).times).toHaveLength(24);
});

test('hours are read from the headings, or from a column that tells rows apart', async () => {
  const hours = Array.from({ length: 24 }, (_, h) => h + 1);
  const across = await read(
    lines(`site,date,${hours.map((h) => `H${h}`)}`, `A,2001-01-31,${hours}`),
  );
  expect([across.times[0], across.times[23]]).toEqual(['2001-01-31 01:00', '2001-02-01 00:00']);
  const down = await read(
    lines(
      'site,date,klo,v',
      [0, 1, 2].map((h) => `A,2001-01-31,0${h}:30,${h}`),
    ),
  );
  expect(down.times).toEqual(['2001-01-31 00:30', '2001-01-31 01:30', '2001-01-31 02:30']);
});

test('files that disagree at the same times are stations, and those that agree are one record', async () => {
  const files = Object.fromEntries(
    SITES.flatMap(({ name, s }) =>
      MONTHS.map((m) => [
        `tide ${name} 20110${m}.csv`,
        lines(
          'date,level,sigma',
          DAYS.filter((day) => day.m === m).map(({ iso, t }) => `${iso},${valueAt(s, t)},0.1`),
        ),
      ]),
    ),
  );
  const { stations, times, notes } = await read(files);
  expect([stations.ids, times.length]).toEqual([SITES.map(({ name }) => name), 59]);
  expect(notes).toContainEqual(expect.stringContaining('one station'));
  const overlapping = { 'a.csv': WIDE.split('\n').slice(0, 40).join('\n'), 'b.csv': WIDE };
  expect((await read(overlapping)).stations.ids).toEqual(IDS.split(','));
});

test('variables are never mixed', async () => {
  const rows = long('id,date,element,value', (c) => [
    `${c.id},${c.iso},TMAX,1`,
    `${c.id},${c.iso},PRCP,2`,
  ]);
  const { variables, notes } = await read(rows, { sites: LIST });
  expect([variables.map(({ name }) => name), notes[0]]).toEqual([
    ['TMAX', 'PRCP'],
    expect.stringContaining('"element"'),
  ]);
  await expect(read(rows, { variable: 'value' })).rejects.toThrow(Question);
});

test('unnamed coordinates are not taken for sites', async () => {
  const rows = long([], (c) => `${c.iso},${c.lon},${c.lat},${c.v}`);
  await expect(read(rows)).rejects.toThrow('its times repeat');
  await expectRecord(rows, { columns: { x: 'column 2', y: 'column 3' }, coordinates: 'degrees' });
});

test('only a table that needed no choice is plain', async () => {
  expect((await read(WIDE, { sites: LIST })).table.plain).toBe(true);
  expect((await read(`Rain\n${WIDE}`, { sites: LIST })).table.plain).toBe(false);
});

test.each([
  ['-000:30:00', -0.5],
  ['S 33 51 36', -33.86],
  ["7°7,5'E", 7.125],
  ['12.5W', -12.5],
  ['12d30m36s', 12.51],
  ['12:75:00', undefined],
])('the angle %s', (text, degrees) => expect(parseAngle(text)).toBe(degrees));
