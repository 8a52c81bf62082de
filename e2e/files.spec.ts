import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import {
  button,
  download,
  drop,
  mainMap,
  openSimulated,
  results,
  scratch,
  serving,
  settled,
  test,
} from './browser';
import { tailmap } from './tailmap';

const fixture = (name) => readFileSync(`src/data/fixtures/${name}`);
const dataPanel = (page) => page.getByRole('region', { name: 'Data' });

test('every format opens in the browser', async ({ page }) => {
  for (const [name, extent] of [
    ['cube.zarr.zip', '4 × 2 cells, 3 fields'],
    ['cube.tif', '4 × 2 cells, 3 fields'],
    ['cube.npy', '4 × 2 cells, 3 fields'],
    ['stations.xlsx', '3 stations, 3 fields'],
    ['stations-nc4.nc', '4 stations, 3 fields'],
  ]) {
    await drop(page, name, fixture(name));
    // A workbook with a sheet of sites is shown first.
    if (name.endsWith('.xlsx')) await button(page.getByRole('dialog'), 'Open').click();
    await expect(page.getByRole('heading', { name, exact: true })).toBeVisible();
    await expect(dataPanel(page)).toContainText(extent);
  }
});

test('an ambiguous date is asked about, columns can be corrected, and names stay text', async ({
  page,
}) => {
  const rows = [
    'date,site,lon,lat,other,flow',
    '01/02/2001,<i>A</i>,8,50,1,5',
    '01/03/2001,<i>A</i>,8,50,1,5',
  ];
  await drop(page, 'flow.csv', Buffer.from(rows.join('\n')));
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText('could have the day or the month first');
  await dialog.getByLabel('Dates like').selectOption({ label: 'day first' });
  await dialog.getByRole('button', { name: 'Open', exact: true }).click();
  await dataPanel(page).getByLabel('Variable').selectOption({ label: 'flow' });
  await expect(dataPanel(page)).not.toContainText('another can be chosen');
  await mainMap(page).hover();
  await expect(page.getByRole('tooltip')).toContainText(/^5.*<i>A<\/i>: 50°N, 8°E/);
  await expect(mainMap(page)).toContainText('2001-03-01');

  await expect(
    page.getByText('Columns: times from “date”, sites from “site”, positions from “lon” and “lat”'),
  ).toBeVisible();
  await button(page, 'Check the table').click();
  await dialog.getByLabel('Role of other').selectOption({ label: 'Latitude or y' });
  await button(page, 'Read again').click();
  await expect(page.getByText('positions from “lon” and “other”')).toBeVisible();
});

test('a file over the limit asks for a crop, and keeps the result meanwhile', async ({ page }) => {
  await openSimulated(page);
  await drop(page, 'huge.nc', fixture('huge.nc'));
  await expect(page.getByRole('dialog')).toContainText(/needs 207.6 GB of room.*crop it/);
  await button(page, 'Do not open').click();
  await expect(results(page)).toContainText('120 of 120 pixels');

  await drop(page, 'huge.nc', fixture('huge.nc'));
  for (const [label, value] of Object.entries({
    West: '-1',
    South: '-1',
    East: '1',
    North: '1',
    To: '1900-02',
  })) {
    await page.getByRole('dialog').getByRole('textbox', { name: label, exact: true }).fill(value);
  }
  await page.getByRole('dialog').getByRole('button', { name: 'Open', exact: true }).click();
  await expect(dataPanel(page)).toContainText('9 × 9 cells, 59 fields');
});

test('a seasonal cycle is spotted, removed in one click, and recorded', async ({ page }) => {
  const rows = Array.from({ length: 16 * 120 }, (_, i) => {
    const [t, cell] = [i >> 4, i % 16];
    const noise = (Math.sin(i * i) * 1e4) % 1;
    return `${2000 + Math.floor(t / 12)}-${(t % 12) + 1},${cell % 4},${cell >> 2},${(9 * Math.cos((t * Math.PI) / 6) + noise).toFixed(4)}`;
  });
  await drop(page, 'monthly.csv', Buffer.from(['date,lon,lat,=cmd', ...rows].join('\n')));
  await settled(page);
  expect((await download(page))[0].chi_empirical).toBeGreaterThan(0.4);
  await button(page, 'Remove the seasonal cycle').click();
  await expect(dataPanel(page)).toContainText('Prepared with: deseasonalise.');
  await settled(page);
  const [row] = await download(page);
  expect(row).toMatchObject({ variable: "'=cmd", preparation: 'deseasonalise' });
  expect(row.chi_empirical).toBeLessThan(0.25);

  await page.getByText('Crop and prepare').click();
  await page.getByLabel('Keep one field in').fill('2');
  await button(page, 'Apply').click();
  await expect(dataPanel(page)).toContainText('60 fields');
});

test('seasonal rain is ranked by season in one click, as on the command line', async ({ page }) => {
  const rows = Array.from({ length: 16 * 1500 }, (_, i) => {
    const [t, cell] = [i >> 4, i % 16];
    const [wave, chance] = [Math.cos(t / 58.13), Math.abs((Math.sin(i * i) * 1e4) % 1)];
    const rain = Math.max(0, Math.log((0.35 + 0.2 * wave) / (1 - chance))) * (6 + 4 * wave);
    const date = new Date(Date.UTC(2001, 0, 1 + t)).toISOString().slice(0, 10);
    return `${date},${cell % 4},${cell >> 2},${rain.toFixed(1)}`;
  });
  const file = scratch('rain.csv');
  writeFileSync(file, ['date,lon,lat,rain', ...rows].join('\n'));
  await drop(page, 'rain.csv', readFileSync(file));
  await settled(page);
  expect((await download(page))[0].chi_empirical).toBeGreaterThan(0.15);
  await button(page, 'Rank by season').click();
  await expect(dataPanel(page)).toContainText('Prepared with: seasonal ranks.');
  await expect(button(page, 'Rank by season')).toBeHidden();
  await settled(page);
  const [row] = await download(page);
  expect(row.chi_empirical).toBeLessThan(0.12);
  const [{ chi }] = tailmap(
    'fit',
    file,
    '--model',
    'auto',
    '--seasonal-ranks',
    '--distance',
    220,
  ).lines;
  expect([chi.empirical, chi.estimate]).toEqual(
    [row.chi_empirical, row.chi].map((value) => expect.closeTo(value, 4)),
  );
});

test('an address opens if it allows that, and otherwise says what to do', async ({
  page,
  allowedOrigins,
}) => {
  const handler = ({ url }, response) => {
    response.writeHead(
      url === '/absent.tif' ? 404 : 200,
      url === '/closed.tif' ? {} : { 'access-control-allow-origin': '*' },
    );
    response.end(fixture('cube.tif'));
  };
  const open = async (address) => {
    await page.getByLabel('Address of a data file').fill(address);
    await button(page, 'Open').click();
  };
  await serving(handler, async (origin) => {
    allowedOrigins.push(origin);
    await open(`${origin}/closed.tif`);
    await expect(page.getByRole('alert')).toContainText(
      'does not allow other sites to read its files',
    );
    await open(`${origin}/absent.tif`);
    await expect(page.getByRole('alert')).toContainText('error 404');
    await open(`${origin}/open.tif`);
    await expect(dataPanel(page)).toContainText('open.tif');
  });
});
