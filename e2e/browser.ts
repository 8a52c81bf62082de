/** What the browser tests share. Each starts on the first screen, and may not leave this machine. */
import { readFileSync } from 'node:fs';
import { test as base, expect } from '@playwright/test';
import { readCsv, tailmap } from './tailmap';

export const test = base.extend<{ allowedOrigins: string[] }>({
  allowedOrigins: ({ baseURL }, provide) => provide([baseURL]),
  async page({ page, context, allowedOrigins }, provide) {
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    context.on(
      'request',
      (request) =>
        allowedOrigins.includes(new URL(request.url()).origin) || problems.push(request.url()),
    );
    await page.goto('/');
    await provide(page);
    expect(problems, 'errors, or requests to another host').toEqual([]);
  },
});

export const scratch = (name) => test.info().outputPath(name);
export const button = (page, name) => page.getByRole('button', { name, exact: true });
export const results = (page) => page.getByRole('region', { name: 'Results' });
export const mainMap = (page) => page.getByRole('group', { name: 'Main map' });

export async function settled(page) {
  await expect(results(page)).not.toContainText('Results will appear');
  await expect(button(page, 'Cancel')).toBeHidden();
}

export async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
      return transfer;
    },
    [name, bytes.toString('base64')],
  );
  await page.getByRole('banner').dispatchEvent('drop', { dataTransfer });
}

export async function openSimulated(page, ...flags) {
  const file = scratch('simulated.nc');
  tailmap('simulate', '--width', 12, '--height', 10, '--fields', 100, ...flags, '--out', file);
  await drop(page, 'simulated.nc', readFileSync(file));
  await settled(page);
  return file;
}

export async function download(page) {
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Download the map as CSV').click(),
  ]);
  return readCsv(await file.path());
}

/** The tolerance is relative to the value or to 1, whichever is larger. */
export function expectSameMap(actual, expected, tolerance) {
  expect(actual.map(({ x, y, status }) => [x, y, status])).toEqual(
    expected.map(({ x, y, status }) => [x, y, status]),
  );
  for (const name of [
    'lambda',
    'kappa',
    'delta',
    'alpha',
    'omega',
    'chi',
    'chi_empirical',
    'chi_lower',
    'p_gaussian',
  ]) {
    const gaps = expected.map(
      (row, i) => Math.abs(actual[i][name] - row[name]) / Math.max(1, Math.abs(row[name])),
    );
    expect(Math.max(...gaps), name).toBeLessThan(tolerance);
  }
}
