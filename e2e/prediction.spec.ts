/** Predictions where there is no gauge, on the page. */
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { Random } from '../src/math/random';
import { formatMeasure } from '../src/pictures/format';
import { button, copyLink, drop, results, scratch, test } from './browser';
import { tailmap } from './tailmap';

function gauges() {
  const random = new Random(1);
  const sites = Array.from({ length: 14 }, () => [random.uniform(8, 9), random.uniform(50, 51)]);
  const rows = Array.from({ length: 60 }, (_, day) => {
    const [date, shared] = [new Date(Date.UTC(2001, 0, 1 + day)), random.exponential()];
    return sites.map(([lon, lat], k) =>
      [
        date.toISOString().slice(0, 10),
        `G${k}`,
        lon,
        lat,
        lon * (shared + random.exponential()),
      ].join(),
    );
  });
  return ['date,station,lon,lat,rain', ...rows.flat()].join('\n');
}

test('places are predicted as on the command line, and a link repeats the question', async ({
  page,
  visit,
}) => {
  test.slow();
  const [data, places, out] = ['gauges.csv', 'places.csv', 'out.csv'].map(scratch);
  writeFileSync(data, gauges());
  writeFileSync(places, 'name,lon,lat\n<b>Mill</b>,8.5,50.5\nWeir,8.2,50.8');
  await drop(page, 'gauges.csv', readFileSync(data));
  await button(page, 'Where there is no gauge').click();
  await button(page, 'No gauge').click();
  await page.getByLabel('Quantile', { exact: true }).fill('0.95');
  await button(page, 'Predict').click();
  await expect(page.getByText('Predicted between the gauges')).toBeVisible();
  await expect(results(page).getByRole('img', { name: 'χ above the 0.9 quantile' })).toBeVisible();
  const link = await copyLink(page);

  await page.getByText('Places, covariates, area and options').click();
  await page.getByLabel('Table of places').setInputFiles(places);
  await button(page, 'Predict').click();
  tailmap('predict', data, '--places', places, '--quantile', 0.95, '--out', out);
  const [headings, first] = readFileSync(out, 'utf8')
    .split('\n')
    .map((line) => line.split(','));
  await expect(results(page).getByRole('row', { name: '<b>Mill</b>' })).toContainText(
    formatMeasure(Number(first[headings.indexOf('value')])),
  );

  await test.step('a map settles, gives an area’s risk, and runs on', async () => {
    const corners = [
      [8.2, 50.2],
      [8.8, 50.2],
      [8.8, 50.8],
      [8.2, 50.2],
    ];
    await button(page, 'Remove: Table of places, in place of a map').click();
    await drop(
      page,
      'basin.geojson',
      Buffer.from(JSON.stringify({ type: 'Polygon', coordinates: [corners] })),
    );
    await expect(page.getByLabel('Share hit (%)')).toBeVisible();
    await page.getByLabel('By', { exact: true }).selectOption({ label: 'Rate mixture' });
    await button(page, 'Predict').click();
    const settling = page.getByText('Still settling: not yet a result');
    await expect(settling).toBeVisible();
    await expect(results(page)).toContainText(
      /exceeds its own 0.95 quantile at once on about [\d.]+ steps a year/,
      { timeout: 200_000 },
    );
    await expect(settling).toBeHidden();
    await button(page, 'Run on').click();
    await expect(settling).toBeVisible();
    await button(page, 'Cancel').click();
    await expect(settling).toBeHidden();
    await expect(results(page)).toContainText('Tail index ξ');
  });

  const other = await visit(link);
  await drop(other, 'gauges.csv', readFileSync(data));
  await expect(other.getByText('Predicted between the gauges')).toBeVisible();
  await expect(other.getByLabel('Quantile', { exact: true })).toHaveValue('0.95');
});
