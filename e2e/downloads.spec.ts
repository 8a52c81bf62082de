/** Data as they are downloaded: archives, folders, rasters with sidecars, and Zarr by address. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from '@playwright/test';
import { unzipSync, zipSync } from 'fflate';
import {
  button,
  copyLink,
  download,
  drop,
  inDialog,
  saved,
  scratch,
  serving,
  settled,
  test,
} from './browser';
import { tailmap } from './tailmap';

const fixture = (name) => readFileSync(`src/data/fixtures/${name}`);
const dataPanel = (page) => page.getByRole('region', { name: 'Data' });

function folderWith(name, files) {
  const folder = scratch(name);
  for (const [path, content] of Object.entries(files)) {
    if (path.endsWith('/')) continue;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Sixty fields of 10 × 8 cells, each in a chunk of its own. */
function store() {
  const array = {
    zarr_format: 2,
    shape: [60, 8, 10],
    chunks: [1, 8, 10],
    dtype: '<f4',
    order: 'C',
    fill_value: 'NaN',
    compressor: { id: 'gzip' },
  };
  const metadata = {
    '.zgroup': { zarr_format: 2 },
    'rain/.zarray': array,
    'rain/.zattrs': { _ARRAY_DIMENSIONS: ['time', 'y', 'x'] },
  };
  const field = (t) =>
    Float32Array.from(
      { length: 80 },
      (_, i) =>
        Math.sin(t * t + 0.2 * (i % 10)) +
        Math.cos(7 * t + 0.3 * (i / 10)) +
        0.2 * Math.sin(i * i + t * i),
    );
  return Object.fromEntries([
    ...Object.entries({ ...metadata, '.zmetadata': { metadata } }).map(([key, json]) => [
      key,
      JSON.stringify(json),
    ]),
    ...Array.from({ length: 60 }, (_, t) => [`rain/${t}.0.0`, gzipSync(field(t))]),
  ]);
}

async function choose(page, control, paths) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), control.click()]);
  await chooser.setFiles(paths);
}

/** As the system does it, since a script cannot put a folder into a drop. */
async function dropPaths(page, files) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  const send = (type) => session.send('Input.dispatchDragEvent', { type, x: 700, y: 20, data });
  await expect(page.getByRole('banner')).toBeVisible();
  for (const type of ['dragEnter', 'dragOver', 'dragOver']) await send(type);
  await expect(page.getByText('Drop to open')).toBeVisible();
  for (const type of ['dragOver', 'dragOver', 'drop']) await send(type);
}

test('archives, .npz and compressed HDF5 open, and what was passed over is said', async ({
  page,
}) => {
  const nested = zipSync({
    'README.txt': Buffer.from('Invented'),
    'a.gz': gzipSync(fixture('cube.tif')),
  });
  await drop(page, 'download.nc', Buffer.from(nested));
  await expect(dataPanel(page)).toContainText('download.nc/a.gz');
  await expect(page.getByText('Passed over as not data: README.txt.')).toBeVisible();
  for (const name of ['zstd.h5', 'blosc.h5', 'named.npz', 'pax.tar.gz', 'ascii.zip']) {
    await drop(page, name, fixture(`downloads/${name}`));
    await expect(dataPanel(page)).toContainText(name);
    await expect(dataPanel(page)).toContainText('4 × 2 cells, 3 fields');
  }
});

test('rasters need their headers among the dropped files', async ({ page }) => {
  const files = unzipSync(fixture('downloads/bil.zip'));
  const folder = folderWith('rasters', files);
  await dropPaths(page, [join(folder, 'v_2001-01-01.bil')]);
  await expect(page.getByRole('alert')).toContainText('.hdr file is missing');
  await dropPaths(
    page,
    Object.keys(files).map((name) => join(folder, name)),
  );
  await expect(dataPanel(page)).toContainText('4 × 2 cells, 3 fields');
});

test('a folder survives a reload, a link and an analysis file', async ({ page, visit }) => {
  const folder = folderWith('rain.zarr', store());
  await dropPaths(page, [folder]);
  await settled(page);
  await expect(dataPanel(page)).toContainText('10 × 8 cells, 60 fields');
  const [map, link] = [await download(page), await copyLink(page)];
  const file = await inDialog(page, 'Export', async (dialog) => {
    await dialog.getByRole('checkbox', { name: 'Include the data' }).check();
    return saved(page, button(page, 'Save analysis file'));
  });

  // Chosen instead of dropped, and with litter in it, it is still the same folder.
  writeFileSync(join(folder, '.DS_Store'), 'litter');
  const other = await visit(link);
  await expect(other.getByRole('dialog')).toContainText('rain.zarr');
  await choose(other, button(other.getByRole('dialog'), 'Open a folder'), folder);
  await settled(other);
  expect(await download(other)).toEqual(map);

  await page.reload();
  const fresh = await visit(new URL('/', link).href);
  await drop(fresh, 'saved.tailmap', readFileSync(file));
  for (const each of [page, fresh]) {
    await settled(each);
    await inDialog(each, 'Export', (dialog) => expect(dialog).toContainText('Include the data'));
    expect(await download(each)).toEqual(map);
  }
});

test('a Zarr address is read by its chunks, and only with consent after a reload', async ({
  page,
  allowedOrigins,
}) => {
  const files = store();
  const asked = [];
  const handler = ({ url }, response) => {
    asked.push(url);
    const body =
      url.startsWith('/bare') && url.endsWith('.zmetadata')
        ? undefined
        : files[url.replace(/^\/[^/]*\//, '')];
    response.writeHead(body ? 200 : 404, { 'Access-Control-Allow-Origin': '*' }).end(body);
  };
  await serving(handler, async (origin) => {
    allowedOrigins.push(origin);
    const open = async (path) => {
      await page.getByLabel('Address of a data file').fill(`${origin}/${path}`);
      await button(page, 'Open').click();
    };
    await open('bare.zarr');
    await expect(page.getByRole('alert')).toContainText('without consolidated metadata');
    await open('rain.zarr/');
    await settled(page);
    const map = await download(page);
    await inDialog(page, 'Export', (dialog) =>
      expect(dialog).not.toContainText('Include the data'),
    );

    asked.length = 0;
    await page.reload();
    // With saved results on show, the page asks quietly.
    const [quiet, consent] = ['Get the data', 'Download from'].map((name) =>
      page.getByRole('button', { name }),
    );
    await expect(quiet.or(consent)).toBeVisible();
    if (await quiet.isVisible()) await quiet.click();
    expect(asked).toEqual([]);
    await consent.click();
    await expect.poll(() => asked.length).toBe(61);
    await settled(page);
    expect(await download(page)).toEqual(map);
  });
});

test('the command line fits a folder, and names its parts after it', () => {
  const [folder, parts] = [folderWith('rain.zarr', store()), scratch('parts')];
  const { status, lines } = tailmap('fit', `${folder}/`, '--parts', parts);
  expect([status, lines.length]).toEqual([0, 1]);
  expect(existsSync(join(parts, 'rain.neural.estimates.csv'))).toBe(true);
});
