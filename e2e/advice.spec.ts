import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { lacksShared, NO_SHARED, SHARED } from '../src/testing/needs';
import {
  button,
  chooseModel,
  download,
  drop,
  mainMap,
  modelChoice,
  openSimulated,
  results,
  scratch,
  settled,
  test,
} from './browser';
import { tailmap } from './tailmap';

test('the page says which model it chose, and a button undoes a poor choice', async ({ page }) => {
  const flags = ['--model', 'brown-resnick', '--width', 6, '--height', 6, '--lambda', 15];
  const file = await openSimulated(page, ...flags, '--fields', 20_000);
  const reason = page.getByText('Brown–Resnick was chosen because its χ is nearest');
  await expect(reason).toBeVisible();
  await expect(results(page)).toContainText(/fitted χ is within 0\.0[12] of the counts/);

  await chooseModel(page, 'Gaussian');
  await expect(results(page)).toContainText('The gap matters in');
  await mainMap(page).click();
  await expect(results(page)).toContainText(/Fitted χ is 0\.\d\d too low at once in 100/);
  const [{ advice }] = tailmap(
    'map',
    file,
    '--model',
    'gaussian',
    '--out',
    scratch('map.csv'),
  ).lines;
  expect(advice).toEqual([
    { message: expect.stringContaining('(--model auto)'), settings: { model: 'auto' } },
  ]);

  await button(page, 'Choose the model automatically').click();
  await expect(reason).toBeVisible();
  await expect(modelChoice(page).locator(':checked')).toHaveText('Automatic');
  await expect(results(page)).toContainText(/Fitted χ is within 0\.0[12] of the counts/);
  await expect(results(page).locator('.advice')).toHaveCount(0);
});

test('every cell on a real coast gets an estimate, in a window that suits the grid', async ({
  page,
}) => {
  test.skip(lacksShared(), NO_SHARED);
  await drop(page, 'rain.nc', readFileSync(`${SHARED}/long/eobs_rain_iberia.nc`));
  await settled(page);
  await expect(button(page, '8')).toHaveAttribute('aria-pressed', 'true');
  const statuses = (await download(page)).map(({ status }) => status);
  expect(new Set(statuses)).toEqual(new Set(['ok', 'no-data']));
});
