import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { results, test } from './browser';
import { readCsv } from './tailmap';

test('the packed package maps with its own weights, and serves the app', async ({
  visit,
  allowedOrigins,
}) => {
  const cwd = mkdtempSync(join(tmpdir(), 'tailmap-install-'));
  const run = (command, ...words) =>
    execFileSync(command, words, { cwd, encoding: 'utf8', stdio: 'pipe' });
  const bin = join(cwd, 'node_modules/.bin/tailmap');
  let server;
  try {
    // The build has been made, and the other tests are using it.
    const env = { ...process.env, TAILMAP_BUILT: '1' };
    const [{ filename }] = JSON.parse(
      execFileSync('npm', ['pack', '--json', '--pack-destination', cwd], { env, encoding: 'utf8' }),
    );
    writeFileSync(join(cwd, 'package.json'), '{}');
    run('npm', 'install', '--prefer-offline', '--no-audit', `./${filename}`);

    const example = 'node_modules/tailmap/dist/app/navy-winds.nc';
    const maps = [1, 2].map((threads) => {
      run(
        bin,
        'map',
        example,
        '--window',
        '8',
        '--threads',
        String(threads),
        '--out',
        `${threads}.csv`,
      );
      return readCsv(join(cwd, `${threads}.csv`));
    });
    expect(maps[0].filter(({ status }) => status === 'ok')).toHaveLength(7632);
    expect(
      JSON.stringify(maps[1]) === JSON.stringify(maps[0]),
      'two threads give the same map',
    ).toBe(true);

    server = spawn(bin, ['serve', '--port', '0', '--no-open'], { cwd });
    const { url } = JSON.parse(await once(server.stdout, 'data'));
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(() => run(bin, 'serve', '--port', new URL(url).port)).toThrow('is in use');
    expect((await fetch(`${url}%2e%2e%2f%2e%2e%2fpackage.json`)).status).toBe(404);
    allowedOrigins.push(new URL(url).origin);
    const page = await visit(url);
    await page.getByRole('button', { name: 'Try the example' }).click();
    await expect(results(page)).toContainText('7,632 of 7,632 pixels');
  } finally {
    server?.kill();
    rmSync(cwd, { recursive: true });
  }
});
