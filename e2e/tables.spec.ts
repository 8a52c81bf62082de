import { writeFileSync } from 'node:fs';
import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { button, scratch, test } from './browser';
import { tailmap } from './tailmap';

const SITES = [
  ['Aa', 8.1, 50.3],
  ['Bb', 7.3, 51.7],
  ['Cc', 9.4, 49.1],
];
const rowsOf = (row) =>
  SITES.flatMap((site, s) =>
    [1, 2, 3, 4].map((day) => row(site, `2001-03-0${day}`, 10 * s + day + 0.5)),
  );

function written(files) {
  return Object.entries(files).map(([name, lines]) => {
    writeFileSync(scratch(name), lines.join('\n'));
    return scratch(name);
  });
}

const choose = (page, files) =>
  page.locator('input[type=file]').first().setInputFiles(written(files));
const dataPanel = (page) => page.getByRole('region', { name: 'Data' });
const region = (page, name) => page.getByRole('dialog').getByRole('region', { name });
const open = (page) =>
  page.getByRole('dialog').getByRole('button', { name: 'Open', exact: true }).click();

test('a plain table opens at once, and can be checked later', async ({ page }) => {
  const rows = rowsOf((site, date, value) => `${site},${date},${value}`);
  await choose(page, { 'plain.csv': ['site,lon,lat,date,rain', ...rows] });
  await expect(dataPanel(page)).toContainText('3 stations, 4 fields');
  await expect(page.getByRole('dialog')).toBeHidden();
  await button(page, 'Check the table').click();
  await expect(region(page, 'What results')).toContainText('3 stations, 4 days');
  await expect(page.getByLabel('Role of lon')).toHaveValue('x');
});

test('variables in rows are shown first, with their sites on a map', async ({ page }) => {
  const rows = rowsOf(([id], date, value) => `${id},${date},TMAX,-1\n${id},${date},PRCP,${value}`);
  await choose(page, {
    'values.csv': ['id,date,element,value', ...rows],
    'sites.csv': ['id,lon,lat', ...SITES],
  });
  const result = region(page, 'What results');
  await expect(result).toContainText('3 stations, 4 days');
  await expect(result.getByRole('img', { name: 'The sites on a map' })).toBeVisible();
  await expect(page.getByLabel('Role of element')).toHaveValue('variable');
  expect((await new AxeBuilder({ page }).include('dialog').analyze()).violations).toEqual([]);
  await result.getByLabel('Variable').selectOption({ label: 'PRCP' });
  await expect(result).toContainText('between 1.5');
  await open(page);
  await expect(dataPanel(page).getByLabel('Variable').locator(':checked')).toHaveText('PRCP');
});

test('a layout that nobody foresaw opens through the menus, and by the same flags', async ({
  page,
}) => {
  const files = {
    'odd.txt': ['p~q~r', ...rowsOf(([id], date, value) => `${value}~${date}~${id}`)],
    'where.txt': ['u;v;w', ...SITES.map(([id, lon, lat]) => `${lat};${lon};${id}`)],
  };
  await choose(page, files);
  const [dialog, result] = [page.getByRole('dialog'), region(page, 'What results')];
  await expect(result).toContainText('say what separates them');
  await dialog.getByLabel('Separator').selectOption({ label: 'another' });
  await dialog.getByLabel('Its character').fill('~');
  await dialog.getByLabel('Table of sites').selectOption({ label: 'where.txt' });
  await expect(result).toContainText('longitude and latitude are not clear');
  await dialog.getByLabel('Role of v').selectOption({ label: 'Longitude or x' });
  await dialog.getByLabel('Role of u').selectOption({ label: 'Latitude or y' });
  await expect(result).toContainText('could be degrees');
  await dialog.getByLabel('Positions are').selectOption({ label: 'degrees' });
  await expect(result).toContainText('7.3 to 9.4°E, 49.1 to 51.7°N');
  await open(page);
  await expect(dataPanel(page)).toContainText('3 stations, 4 fields');

  const [values, sites] = written(files);
  const flags = ['--separator', '~', '--site-columns', 'x=v,y=u', '--coordinates', 'degrees'];
  expect(
    tailmap('inspect', values, '--sites', sites, ...flags, '--at', '7,52').lines,
  ).toMatchObject([{ site: 'Bb', series: [11.5, 12.5, 13.5, 14.5], geographic: true }]);
});
