/** Answers in the data's units, on the command line and on the page. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { Random } from '../src/math/random';
import {
  button,
  copyLink,
  drop,
  inDialog,
  mainMap,
  openSimulated,
  results,
  saved,
  scratch,
  settled,
  showTab,
  test,
  chooseModel,
  showLayer,
} from './browser';
import { readCsv, tailmap } from './tailmap';

const python = (script, ...words) =>
  JSON.parse(execFileSync('/usr/bin/python3', ['-c', script, ...words], { encoding: 'utf8' }));
const rectangle = (west, south, east, north) => ({
  type: 'Polygon',
  coordinates: [
    [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ],
  ],
});

function simulated() {
  tailmap('simulate', '--width', 12, '--height', 10, '--fields', 1000, '--out', scratch('rain.nc'));
  return scratch('rain.nc');
}

/** The same as 30 stations with dates. */
function gauges() {
  const script = `
import sys, json, xarray, pandas
z = next(iter(xarray.open_dataset(sys.argv[1]).data_vars.values())).values[:, ::2, ::2]
days = pandas.date_range("1940-01-01", periods=len(z), freq="MS").strftime("%Y-%m-%d")
rows = [("=Å" if y + x == 0 else f"S{y}{x}", 5 + 0.3 * x + 0.01 * y * y, 50 + 0.2 * y + 0.007 * x, day, round(10 * float(z[t, y, x]), 1)) for t, day in enumerate(days) for y in range(5) for x in range(6)]
pandas.DataFrame(rows, columns=["station", "lon", "lat", "date", "rain"]).to_csv(sys.argv[2], index=False)
print(0)`;
  python(script, simulated(), scratch('gauges.csv'));
  return scratch('gauges.csv');
}

test('levels come in the order of a map, the same in every format', () => {
  const file = simulated();
  const [[report]] = ['csv', 'nc', 'tif'].map(
    (format) =>
      tailmap(
        'levels',
        file,
        '--per-year',
        50,
        '--period',
        20,
        '--out',
        scratch(`levels.${format}`),
      ).lines,
  );
  expect(report).toMatchObject({ period: 20, unit: 'years', statuses: { ok: 120 } });
  // Unit exponential values, 50 a year.
  expect(Math.abs(report.level.median - Math.log(-50 / Math.log(0.95)))).toBeLessThan(0.9);
  const rows = readCsv(scratch('levels.csv'));
  expect([rows[13].x, rows[13].y, ...Object.keys(rows[0]).slice(0, 5)]).toEqual([
    10,
    10,
    'x',
    'y',
    'level',
    'level_lower',
    'level_upper',
  ]);
  const script = `
import sys, json, xarray
from osgeo import gdal
print(json.dumps([float(xarray.open_dataset(sys.argv[1]).level_upper[1, 1]), float(gdal.Open(sys.argv[2]).ReadAsArray()[2, -2, 1])]))`;
  for (const upper of python(script, scratch('levels.nc'), scratch('levels.tif')))
    expect(upper).toBeCloseTo(rows[13].level_upper, 4);
});

test('xarray reads event sets as the CSV has them, on a grid and at stations', () => {
  writeFileSync(scratch('area.json'), JSON.stringify(rectangle(15, 25, 55, 55)));
  const script = `
import sys, json, xarray
events = xarray.open_dataset(sys.argv[1])
print(json.dumps([events.value.shape, events.value[2].values.ravel().tolist(), float(events.rate[2]), events.station_id.values.tolist() if "station_id" in events else events.x.values.tolist()]))`;
  for (const [words, shape, labels] of [
    [
      [simulated(), '--area', scratch('area.json'), '--per-year', 50],
      [20, 3, 4],
      [20, 30, 40, 50],
    ],
    [
      [gauges(), '--stations', '=Å,S01,S11'],
      [20, 3],
      ['=Å', 'S01', 'S11'],
    ],
  ]) {
    for (const format of ['csv', 'nc'])
      expect(
        tailmap('events', ...words, '--count', 20, '--out', scratch(`events.${format}`)).lines[0],
      ).toMatchObject({ count: 20, unit: 'years' });
    const third = readCsv(scratch('events.csv')).filter(({ event }) => event === 3);
    expect(python(script, scratch('events.nc'))).toEqual([
      shape,
      third.map(({ value }) => expect.closeTo(value, 3)),
      expect.closeTo(third[0].rate, 6),
      labels,
    ]);
  }
  expect(readCsv(scratch('events.csv'))[0].station).toBe("'=Å");
});

test('a comparison is drawn as both periods and their difference', () => {
  const out = scratch('changes.svg');
  tailmap('compare', simulated(), '--window', 4, '--layers', 'reach,level', '--out', out);
  const titles = readFileSync(out, 'utf8').match(/\([a-z]\) \S+/g);
  expect(titles.map((title) => title.slice(4))).toEqual([
    'Reach',
    'Reach',
    'Reach',
    '50-year',
    '50-year',
    '50-year',
  ]);
});

test('each mistake is refused by its flag', () => {
  const [file, out] = [simulated(), ['--out', scratch('bad.csv')]];
  for (const [words, message] of [
    [['levels', file, '--period', 1, ...out], '(--period)'],
    [['risk', file, '--share', 33], '(--share)'],
    [['risk', file, '--at', '5000,5000'], 'outside'],
    [['risk', file, '--distribution', 'gev', '--per-year', 50], '(--distribution)'],
    [['events', file, '--value', 5, ...out], '(--given, --value)'],
    [['events', file, '--out', scratch('bad.tif')], '.csv or .nc'],
    [['compare', file, '--first', '1,600'], 'overlap'],
  ])
    expect(tailmap(...words), words.join(' ')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
});

test('a dropped area gets the command line’s risks and events, and a link keeps it', async ({
  page,
  visit,
}) => {
  const file = await openSimulated(page, '--fields', 1000);
  await chooseModel(page, 'Huser–Wadsworth');
  await page.getByText('Tails, for return levels').click();
  await page.getByLabel('Steps in a year').fill('50');
  await showLayer(page, 'Return level');
  await expect(page.getByRole('group', { name: 'Legend' })).toContainText('50-year level');
  const fromPage = await inDialog(page, 'Export', (dialog) =>
    saved(page, button(dialog.getByRole('group', { name: '50-year levels' }), 'CSV')),
  );
  tailmap('levels', file, '--per-year', 50, '--out', scratch('levels.csv'));
  expect(readCsv(fromPage).map(({ level }) => level)).toEqual(
    readCsv(scratch('levels.csv')).map(({ level }) => expect.closeTo(level, 3)),
  );

  const area = JSON.stringify({
    type: 'Feature',
    properties: { name: '<b>Upper</b>' },
    geometry: rectangle(15, 25, 55, 55),
  });
  writeFileSync(scratch('area.json'), area);
  await drop(page, 'area.json', Buffer.from(area));
  const flags = [
    file,
    '--area',
    scratch('area.json'),
    '--per-year',
    50,
    '--model',
    'huser-wadsworth',
  ];
  const [{ statements }] = tailmap('risk', ...flags).lines;
  expect(statements[0]).toContain('33% of <b>Upper</b> exceeds');
  for (const statement of statements) await expect(results(page)).toContainText(statement);

  await showTab(page, 'Event set');
  await expect(page.getByRole('group', { name: 'Observed event' })).toContainText('Observed on');
  tailmap('events', ...flags, '--out', scratch('events.csv'));
  expect(readCsv(await saved(page, button(page, 'Save as CSV')))[0].value).toBeCloseTo(
    readCsv(scratch('events.csv'))[0].value,
    3,
  );

  const other = await visit(await copyLink(page));
  await other.getByRole('dialog').locator('input[type=file]').setInputFiles(file);
  await expect(results(other)).toContainText('<b>Upper</b>');
  await expect(other.getByLabel('Simulated event')).toBeVisible();
});

test('an area can be drawn with the keyboard alone, and two periods say where they differ', async ({
  page,
}) => {
  await openSimulated(page, '--fields', 600);
  await showTab(page, 'Event set');
  await button(page, 'Draw').click();
  await mainMap(page).focus();
  const [left, down] = ['Left', 'Down'].map((way) => Array(3).fill(`Arrow${way}`));
  for (const key of ['ArrowUp', ' ', ...left, ' ', ...down, ' ', 'Enter'])
    await page.keyboard.press(key);
  await expect(results(page)).toContainText('A mean as extreme as this event’s');

  await showTab(page, 'Estimates');
  await page.getByLabel('Compare with').selectOption({ label: 'another period' });
  await expect(page.getByText('changed by more than noise at none of 120 cells')).toBeVisible();
  const changes = await inDialog(page, 'Export', (dialog) =>
    saved(page, button(dialog.getByRole('group', { name: 'Changes between the periods' }), 'CSV')),
  );
  expect(readCsv(changes)[0]).toMatchObject({ chi_changed: 0, reach_changed: 0 });
});

test('stations can be picked, have a return-level plot, and be compared over two periods', async ({
  page,
}) => {
  await drop(page, 'gauges.csv', readFileSync(gauges()));
  await settled(page);
  await mainMap(page).focus();
  await page.keyboard.press('ArrowRight');
  await expect(await showTab(page, 'Return levels')).toContainText(
    /The 50-year level at =Å is \d+/,
  );
  await showTab(page, 'Area risk');
  await button(page, 'Pick stations').click();
  await mainMap(page).focus();
  for (const key of [' ', 'ArrowRight', ' ', 'ArrowRight', ' ', 'Enter'])
    await page.keyboard.press(key);
  await expect(results(page)).toContainText('3 stations. One fit');

  await showTab(page, 'Estimates');
  await page.getByLabel('Compare with').selectOption({ label: 'another period' });
  await showLayer(page, 'Return level');
  await expect(page.getByText('at none of 30 stations')).toBeVisible();
});

test('one gauge with no position gets its return level, and no empty map', async ({ page }) => {
  const random = new Random(1);
  const rows = Array.from({ length: 3650 }, (_, day) => {
    const date = new Date(Date.UTC(2000, 0, 1 + day)).toISOString().slice(0, 10);
    return `${date},${(5 * random.exponential()).toFixed(2)}`;
  });
  await drop(page, 'gauge.csv', Buffer.from(['date,Weir', ...rows].join('\n')));
  await button(page.getByRole('dialog'), 'Open').click();
  await expect(results(page)).toContainText(/The 50-year level at Weir is [3-7]\d/);
  await expect(page.getByText('1 station, 3,650 fields')).toBeVisible();
  await expect(mainMap(page)).toBeHidden();
});
