/** Maps in bounded memory, after a kill, and in parts, through the built command line. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import { tailmap } from './tailmap';

const scratch = (name) => test.info().outputPath(name);
const expectSameFile = (path, other) =>
  expect(readFileSync(path).equals(readFileSync(other))).toBe(true);

/** A band round the globe, north down and from 0° east, with a sea in its first rows. */
function globe(name, seed = 1) {
  const script = `
import sys, netCDF4, numpy as np
values = np.random.default_rng(${seed}).normal(size=(90, 30, 72))
values = sum(np.roll(values, (dy, dx), (1, 2)) for dy in range(2) for dx in range(3))
values[:, 19:] = np.nan
with netCDF4.Dataset(sys.argv[1], "w") as file:
    for axis, units, at in (("time", "days since 2000-01-01", range(90)), ("lat", "degrees_north", range(29, -31, -2)), ("lon", "degrees_east", range(0, 360, 5))):
        file.createDimension(axis, len(at))
        file.createVariable(axis, "f8", (axis,)).units = units
        file[axis][:] = at
    file.createVariable("z", "f4", ("time", "lat", "lon"), zlib=True, chunksizes=(1, 30, 72))[:] = values`;
  execFileSync('/usr/bin/python3', ['-c', script, scratch(name)]);
  return scratch(name);
}

test('parts merge into the whole map, across the date line, and no other set of parts does', () => {
  const [file, flags] = [globe('globe.nc'), ['--window', 6, '--detrend']];
  const part = (data, text, name, ...more) => {
    expect(
      tailmap('map', data, ...flags, ...more, '--part', text, '--out', scratch(name)).lines[0].part,
    ).toBe(text);
    return scratch(name);
  };
  const parts = [3, 1, 4, 2].map((i) => part(file, `${i}/4`, `${i}.nc`));
  for (const format of ['csv', 'nc', 'tif']) {
    const [whole, merged] = ['whole', 'merged'].map((name) => scratch(`${name}.${format}`));
    const [[expected], [report]] = [
      tailmap('map', file, ...flags, '--out', whole),
      tailmap('merge', ...parts, '--out', merged),
    ].map(({ lines }) => lines);
    expectSameFile(merged, whole);
    expect(report).toEqual({ ...expected, files: parts, out: merged });
    expect(report.statuses.ok).toBe(19 * 72);
  }

  const [third, ...rest] = parts;
  for (const [other, message] of [
    [[], 'Part 3 of 4 is missing'],
    [[third, third], 'are both part 3'],
    [[part(file, '3/4', 'tau.nc', '--tau', 0.8)], 'other settings'],
    [[part(globe('other.nc', 2), '3/4', 'data.nc')], 'other data'],
    [[scratch('whole.nc')], 'not a part of a map'],
  ]) {
    expect(tailmap('merge', ...rest, ...other, '--out', scratch('bad.csv'))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
  }
  expect(existsSync(scratch('bad.csv'))).toBe(false);
  for (const [words, message] of [
    [['--part', '5/4', '--out', scratch('bad.nc')], 'as in 2/8'],
    [['--part', '1/31', '--out', scratch('bad.nc')], 'has 30 rows'],
    [['--part', '1/2', '--out', scratch('bad.csv')], 'must end in .nc'],
    [['--part', '1/2', '--model', 'auto', '--out', scratch('bad.nc')], 'choose its own model'],
  ]) {
    expect(tailmap('map', file, ...words).stderr).toContain(message);
  }
});

test('parts of the first version still merge', () => {
  const parts = [1, 2].map((i) => `src/sharing/fixtures/v1.part-${i}.nc`);
  expect(tailmap('merge', ...parts, '--out', scratch('map.csv')).lines[0]).toMatchObject({
    model: 'gaussian',
    statuses: { ok: 20 },
  });
});

test('a killed map leaves no result, and goes on to the same one, unless the data have changed', async () => {
  const [file, out, work] = ['data.nc', 'map.csv', 'map.csv.partial'].map(scratch);
  tailmap('bench', '--size', '130,100,100', '--write', file);
  tailmap('map', file, '--out', scratch('whole.csv'));
  const words = ['map', file, '--memory', '250', '--out', out];
  async function interrupt() {
    const job = spawn(process.execPath, ['dist/cli/tailmap.js', ...words]);
    const journalled = () =>
      existsSync(work) &&
      readdirSync(work).some(
        (name) => name.endsWith('.tiles') && statSync(`${work}/${name}`).size > 2e5,
      );
    await expect.poll(journalled, { intervals: [10] }).toBe(true);
    job.kill('SIGKILL');
    await once(job, 'exit');
    expect(existsSync(out)).toBe(false);
  }
  await interrupt();
  copyFileSync(file, scratch('copy.nc'));
  copyFileSync(scratch('copy.nc'), file);
  expect(tailmap(...words).lines[0].resumed).toBeUndefined();
  expectSameFile(out, scratch('whole.csv'));

  rmSync(out);
  await interrupt();
  expect(tailmap(...words).lines[0].resumed).toBeGreaterThan(600);
  expectSameFile(out, scratch('whole.csv'));
  expect(existsSync(work)).toBe(false);
});
