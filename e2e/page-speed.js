/**
 * The figures that only a real page can give: `npm run bench:page`. It runs the benchmark page,
 * drops the same data on the app, and counts what a map asks of WebGPU.
 */
/* global document, window, self, MutationObserver, PerformanceObserver, requestAnimationFrame, performance */
/* global GPUBuffer, GPUComputePassEncoder, GPUQueue */
import { execFileSync, spawn } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { gzipSync } from 'node:zlib';
import { chromium } from '@playwright/test';
import { runnerImport } from 'vite';

const { CHROMIUM_FLAGS, chromiumPath } = (
  await runnerImport('./e2e/chromium.ts', { configFile: false })
).module;
const print = (line) =>
  console.log(
    JSON.stringify(line, (_, value) =>
      typeof value === 'number' ? Number(value.toPrecision(3)) : value,
    ),
  );
const tailmap = (...words) => execFileSync(process.execPath, ['dist/cli/tailmap.js', ...words]);
const done = (page) => page.getByText('pixels estimated').waitFor({ timeout: 600_000 });

async function firstScreen(page, url) {
  const scripts = [];
  page.on(
    'request',
    (request) => request.url().endsWith('.js') && scripts.push(request.url().slice(url.length)),
  );
  await page.goto(url);
  await page.getByText('Try the example').waitFor();
  print({
    work: 'script before the first screen',
    gzippedKilobytes:
      scripts.reduce((sum, path) => sum + gzipSync(readFileSync(`dist/app/${path}`)).length, 0) /
      1000,
  });
}

async function benchmarkPage(page, url) {
  await page.goto(`${url}bench.html`);
  await page.getByRole('button', { name: 'Run the benchmark' }).click();
  await page.getByText('Finished.').waitFor({ timeout: 600_000 });
  for (const row of await page.getByRole('row').allInnerTexts()) print(row.split('\t'));
}

async function droppedFile(page, url, file) {
  await page.goto(url);
  // As for anyone who takes a moment to find their file.
  await page.waitForTimeout(2000);
  await page.evaluate(() => {
    const seen = (window.seen = { tasks: [] });
    const mark = (name) => (seen[name] ??= performance.now());
    document.addEventListener('change', () => mark('drop'), true);
    new PerformanceObserver((list) =>
      seen.tasks.push(...list.getEntries().map(({ startTime, duration }) => [startTime, duration])),
    ).observe({ type: 'longtask' });
    new MutationObserver(() => {
      if (document.querySelector('.legend')?.textContent.includes('Fitted χ'))
        requestAnimationFrame(() => mark('tiles'));
      if (document.querySelector('.figures')) mark('done');
    }).observe(document.body, { subtree: true, childList: true });
  });
  await page.locator('input[type=file]').setInputFiles(file);
  await done(page);
  await page.waitForTimeout(500);
  const { drop, tiles, done: end, tasks } = await page.evaluate(() => window.seen);
  // The browser reports no task under 50 ms.
  const longTaskMilliseconds = tasks
    .filter(([start]) => start > drop)
    .map(([, duration]) => duration);
  print({
    work: 'dropped on the app',
    seconds: (end - drop) / 1000,
    firstTilesSeconds: (tiles - drop) / 1000,
    longTaskMilliseconds,
  });
}

async function gpuTraffic(page, url, file) {
  await page.goto(url);
  await page.locator('input[type=file]').setInputFiles(file);
  await done(page);
  const worker = page.workers().find((candidate) => /worker-/.test(candidate.url()));
  await worker.evaluate(() => {
    const counts = (self.counts = { dispatches: 0, readBacks: 0, bytesUp: 0, bytesDown: 0 });
    const spy = ({ prototype }, name, note) => {
      const original = prototype[name];
      prototype[name] = function (...given) {
        note(this, ...given);
        return original.apply(this, given);
      };
    };
    spy(GPUComputePassEncoder, 'dispatchWorkgroups', () => counts.dispatches++);
    spy(GPUBuffer, 'mapAsync', ({ size }) => (counts.readBacks++, (counts.bytesDown += size)));
    spy(GPUBuffer, 'unmap', ({ usage, size }) => usage & 1 || (counts.bytesUp += size));
    spy(GPUQueue, 'writeBuffer', (_, __, ___, data) => (counts.bytesUp += data.byteLength));
  });
  await page.getByLabel('Run on').selectOption({ label: 'WebGPU' });
  await page.getByText('Running on WebGPU.').waitFor();
  await page
    .getByRole('button', { name: 'Cancel' })
    .waitFor({ state: 'detached', timeout: 600_000 });
  print({
    work: 'one tile of 32 × 32 × 276 on WebGPU',
    ...(await worker.evaluate(() => self.counts)),
  });
}

const folder = mkdtempSync(join(tmpdir(), 'tailmap-'));
const [whole, tile] = ['whole.nc', 'tile.nc'].map((name) => join(folder, name));
const server = spawn(process.execPath, [
  'dist/cli/tailmap.js',
  'serve',
  '--port',
  '0',
  '--no-open',
]);
const browser = await chromium.launch({ executablePath: chromiumPath(), args: CHROMIUM_FLAGS });
try {
  const { url } = JSON.parse(await once(server.stdout, 'data'));
  tailmap('bench', '--write', whole);
  tailmap('bench', '--size', '32,32,276', '--write', tile);
  print({ chromium: browser.version() });
  for (const [measure, file] of [
    [firstScreen],
    [benchmarkPage],
    [droppedFile, whole],
    [gpuTraffic, tile],
  ]) {
    if (process.argv.length > 2 && !process.argv.includes(measure.name)) continue;
    const page = await browser.newPage({
      viewport: { width: 1440, height: 900 },
      serviceWorkers: 'block',
    });
    await measure(page, url, file);
    await page.close();
  }
} finally {
  await browser.close();
  server.kill();
  rmSync(folder, { recursive: true });
}
