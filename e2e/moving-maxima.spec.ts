import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { Random } from '../src/math/random';
import { simulateSeries } from '../src/methods/moving-maxima/model';
import {
  button,
  copyLink,
  drop,
  inDialog,
  mainMap,
  results,
  scratch,
  settled,
  test,
} from './browser';
import { tailmap } from './tailmap';

const TRUTH = { mu: 30, psi: 8, xi: 0.1, sigma: 3, alpha: [0.3, 0.25, 0.2, 0.25] };

function gauges() {
  const rows = Array.from({ length: 12 }, (_, site) =>
    Array.from(
      simulateSeries(TRUTH, 120, new Random(site)),
      (value, t) =>
        `${1900 + t},G${site},${8 + Math.sin(site) / 3},${47 + Math.sqrt(site) / 9},${value}`,
    ),
  );
  writeFileSync(scratch('gauges.csv'), ['year,station,lon,lat,rain', ...rows.flat()].join('\n'));
  return scratch('gauges.csv');
}

test('a station’s series is fitted as on the command line, described, and shared', async ({
  page,
  visit,
}) => {
  const file = gauges();
  expect(tailmap('fit', file, '--method', 'moving-maxima').stderr).toContain('--at or --site');
  await drop(page, 'gauges.csv', readFileSync(file));
  await settled(page);
  const choose = () =>
    page.getByRole('combobox', { name: 'Method' }).selectOption({ label: 'Moving maxima' });
  await choose();
  await expect(button(page, 'Second opinion')).toBeDisabled();
  await mainMap(page).press('ArrowRight');
  const [, site] = /around (G\d+)/.exec(
    await results(page)
      .getByRole('heading', { name: /around/ })
      .innerText(),
  );
  await choose();
  await page.getByLabel('Draws').fill('800');
  await button(page, 'Second opinion').click();

  const [fit] = tailmap(
    'fit',
    file,
    '--method',
    'moving-maxima',
    '--site',
    site,
    '--draws',
    800,
  ).lines;
  const theta = (tab) => results(tab).locator('td[data-label="Extremal index θ"] strong');
  await expect(theta(page)).toHaveText(fit.estimate.theta.toFixed(2));
  await expect(results(page)).toContainText(fit.logBayesFactor.verdict);
  await expect(page.getByRole('img', { name: 'The latest maxima and the next' })).toBeVisible();
  expect(
    await inDialog(page, 'Export', (dialog) =>
      dialog.getByRole('textbox', { name: /Methods/ }).inputValue(),
    ),
  ).toMatch(new RegExp(`series at ${site} alone .* 120 values from 1900 to 2019`));

  const other = await visit(await copyLink(page));
  await drop(other, 'gauges.csv', readFileSync(file));
  await expect(theta(other)).toHaveText(fit.estimate.theta.toFixed(2));
});
