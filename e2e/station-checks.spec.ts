import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import {
  button,
  drop,
  inDialog,
  results,
  saved,
  scratch,
  settled,
  showTab,
  test,
  chooseModel,
  download,
  expectSameMap,
} from './browser';
import { tailmap, readCsv } from './tailmap';

/** The texts of a chart that leave it, or touch another or its button. */
const collisionsIn = (figure) =>
  figure.evaluate((element) => {
    const frame = element.getBoundingClientRect();
    const boxes = [...element.querySelectorAll('text, button')].map((node) => [
      node.textContent,
      node.getBoundingClientRect(),
    ]);
    // A line's box is taller than its letters.
    const meet = (a, b) =>
      a.left < b.right && b.left < a.right && a.top + 4 < b.bottom && b.top + 4 < a.bottom;
    return boxes
      .filter(
        ([, box], i) =>
          box.right > frame.right + 1 ||
          box.bottom > frame.bottom + 4 ||
          boxes.slice(0, i).some(([, other]) => meet(box, other)),
      )
      .map(([words]) => words);
  });

test('simulated stations have their truth and every check, which fit a narrow panel', async ({
  page,
}) => {
  await page.getByRole('button', { name: 'Simulate stations' }).click();
  await settled(page);
  await page.getByLabel('Vary from west to east').uncheck();
  await page.getByRole('spinbutton', { name: 'Stations' }).fill('15');
  await page.getByRole('spinbutton', { name: 'Fields' }).fill('100');
  await button(page, 'Simulate at stations').click();
  await expect(results(page).getByRole('row', { name: 'Truth' })).toBeVisible();

  await page.setViewportSize({ width: 390, height: 900 });
  for (const [tab, words] of [
    ['Threshold', 'against τ'],
    ['Events', 'stations observed'],
    ['Joint risk', 'of the 14 stations around it'],
  ]) {
    const panel = await showTab(page, tab);
    await expect(panel).toContainText(words);
    for (const figure of await panel.getByRole('figure').all()) {
      await expect(figure.getByRole('img')).toBeVisible();
      expect(await collisionsIn(figure), tab).toEqual([]);
    }
  }
});

test('an EPSG code lets planar stations go to GeoJSON, as on the command line', async ({
  page,
}) => {
  const [file, out] = [scratch('gauges.nc'), scratch('map.geojson')];
  tailmap('simulate', '--stations', 12, '--fields', 60, '--out', file);
  await drop(page, 'gauges.nc', readFileSync(file));
  await settled(page);
  const geoJson = button(page.getByRole('group', { name: 'The map' }), 'GeoJSON');
  await inDialog(page, 'Export', async (dialog) => {
    await geoJson.click();
    await expect(dialog).toContainText('give the EPSG code');
  });

  await page.getByText('Crop and prepare').click();
  await page.getByLabel('EPSG code').fill('27700');
  await button(page, 'Apply').click();
  await expect(page.getByText('epsg 27700')).toBeVisible();
  await settled(page);
  const path = await inDialog(page, 'Export', () => saved(page, geoJson));
  tailmap('map', file, '--epsg', 'EPSG:27700', '--out', out);
  const [ours, theirs] = [path, out].map((name) =>
    JSON.parse(readFileSync(name, 'utf8')).features.map(({ geometry, properties }) => [
      properties.station,
      geometry,
    ]),
  );
  expect([ours.length, ours]).toEqual([12, theirs]);
});

test('stations have the bootstrap, both priors, an own estimator and a comparison, as on the command line', async ({
  page,
}) => {
  const [file, out] = [scratch('gauges.nc'), scratch('map.csv')];
  tailmap('simulate', '--stations', 14, '--fields', 80, '--out', file);
  const expectAs = async (...flags) => {
    await settled(page);
    tailmap('map', file, ...flags, '--out', out);
    expectSameMap(await download(page), readCsv(out), 1e-4);
  };
  await drop(page, 'gauges.nc', readFileSync(file));
  await settled(page);
  await chooseModel(page, 'Gaussian');
  await page.getByText('Prior and bootstrap').click();
  await page.getByLabel('Prior and margins').selectOption({ label: 'The paper’s, on ranks' });
  await settled(page);
  await page.getByLabel('Map resamples').fill('40');
  await page.getByLabel('Seed').fill('3');
  await button(page, 'Bootstrap the whole map').click();
  await expect(results(page)).toContainText('bootstrap percentile');
  await expectAs('--model', 'gaussian', '--prior', 'paper', '--bootstrap', 40, '--seed', 3);

  await button(page, 'Train your own estimator').click();
  await page.getByLabel('κ to').fill('0.9');
  await page.getByLabel('Effort').fill('0.03');
  await button(page, 'Train').click();
  const own = await saved(page, button(page, 'Save estimator file'));
  await button(page, 'Use this estimator').click();
  await expectAs('--estimator', own);
  expect(Math.max(...readCsv(out).map(({ kappa }) => kappa))).toBeLessThanOrEqual(0.9);

  await page.getByLabel('Compare with').selectOption({ label: 'other neighbourhoods' });
  await expect(results(page).getByRole('row', { name: /Right: 14 neighbours/ })).toBeVisible();
});
