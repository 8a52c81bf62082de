/**
 * Whole processes against what they should be compared with, and large data in bounded memory:
 * `npm run bench:ratios`. It needs Python's netCDF4, GNU time, and 15 GB in the temporary folder.
 */
/* global document, MutationObserver, performance, window */
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import process from 'node:process';
import { done, measureAll, print, tailmap } from './timing.js';

const python = (script, ...words) =>
  String(execFileSync('/usr/bin/python3', ['-c', script, ...words]));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function mapped(scratch, ...words) {
  const command = [
    process.execPath,
    'dist/cli/tailmap.js',
    'map',
    ...words,
    '--out',
    scratch('map.csv'),
  ];
  const { status, stderr } = spawnSync('/usr/bin/time', ['-f', '%e %M', ...command], {
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stderr);
  const [seconds, kilobytes] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return { seconds, peakMegabytes: (1.024 * kilobytes) / 1000 };
}

/** The median seconds of each, taken in turns, since the machine's own speed drifts. */
function inTurns(...timers) {
  const rounds = [0, 1, 2].map(() => timers.map((timer) => timer()));
  return timers.map((_, k) => median(rounds.map((round) => round[k])));
}

function classicFile(scratch, size) {
  if (!existsSync(scratch(size))) tailmap('bench', '--size', size, '--write', scratch(size));
  return scratch(size);
}

/** Like temperatures, with a seasonal cycle, and deflated with one chunk a day. */
function dailyFile(scratch, size, shuffle = 'shuffled') {
  const script = `
import sys, netCDF4, numpy as np
with netCDF4.Dataset(sys.argv[1]) as source, netCDF4.Dataset(sys.argv[2], "w") as file:
    axes = source["z"].dimensions
    for axis in axes:
        file.createDimension(axis, len(source[axis]))
        file.createVariable(axis, "f8", (axis,)).units = source[axis].units
        file[axis][:] = source[axis][:]
    z = file.createVariable("z", "f4", axes, zlib=True, shuffle=sys.argv[3] == "shuffled", chunksizes=(1, *source["z"].shape[1:]))
    for t in range(0, len(z), 100):
        values = source["z"][t:t + 100]
        z[t:t + len(values)] = values + 280 + 3 * np.sin(2 * np.pi * (t + np.arange(len(values))) / 365.25)[:, None, None]`;
  const path = scratch(`${size} ${shuffle}.nc`);
  if (!existsSync(path)) python(script, classicFile(scratch, size), path, shuffle);
  return path;
}

const READ = `
import sys, time, netCDF4
start = time.time()
file = netCDF4.Dataset(sys.argv[1])
file.set_auto_maskandscale(False)
file["z"][:]
print(time.time() - start)`;

const [PAPER, LONG] = ['242,182,276', '100,100,10950'];

async function papersMap(_, __, scratch) {
  const file = classicFile(scratch, PAPER);
  const [seconds, auto] = inTurns(
    () => mapped(scratch, file).seconds,
    () => mapped(scratch, file, '--model', 'auto').seconds,
  );
  const lines = String(tailmap('bench')).trim().split('\n').map(JSON.parse);
  const cnn = lines.find(({ work }) => work === 'that map by the reference CNN').seconds;
  print({ work: 'the paper’s map, to CSV', seconds, cnnSeconds: cnn, ratio: cnn / seconds });
  print({ work: 'the same with --model auto', seconds: auto, ratio: auto / seconds });
}

async function longRecord(_, __, scratch) {
  for (const shuffle of ['shuffled', 'plain']) {
    const file = dailyFile(scratch, LONG, shuffle);
    const [seconds, reading] = inTurns(
      () => mapped(scratch, file, '--deseasonalise').seconds,
      () => Number(python(READ, file)),
    );
    print({
      work: `the long record, ${shuffle}`,
      seconds,
      readingSeconds: reading,
      ratio: seconds / reading,
    });
  }
}

async function dropped(page, url, file) {
  await page.goto(url);
  await page.waitForTimeout(2000);
  await page.locator('input[type=file]').setInputFiles(file);
  const start = performance.now();
  await done(page);
  return (performance.now() - start) / 1000;
}

async function longRecordOnPage(page, url, scratch) {
  const file = dailyFile(scratch, LONG);
  const [line] = inTurns(() => mapped(scratch, file, '--model', 'auto').seconds);
  const seconds = await dropped(page, url, file);
  print({
    work: 'the long record, dropped on the page',
    seconds,
    commandLineSeconds: line,
    ratio: seconds / line,
  });
}

async function slider(page, url) {
  await page.goto(url);
  await page.getByRole('button', { name: 'Try the example' }).click();
  await done(page);
  await page.evaluate(() => {
    const isBusy = () =>
      [...document.querySelectorAll('button')].some(({ textContent }) => textContent === 'Cancel');
    document.addEventListener('input', () => (window.move = { start: performance.now() }), true);
    new MutationObserver(() => {
      if (isBusy() && window.move) window.move.began = true;
      else if (window.move?.began) window.move.end ??= performance.now();
    }).observe(document.body, { subtree: true, childList: true });
  });
  const times = [];
  for (const tau of ['0.91', '0.88', '0.93', '0.86', '0.92']) {
    await page.waitForTimeout(1500);
    await page.getByLabel('Censoring level τ').fill(tau);
    const taken = await page.waitForFunction(() => window.move.end - window.move.start, undefined, {
      polling: 200,
    });
    times.push((await taken.jsonValue()) / 1000);
  }
  print({ work: 'moving τ on the example', seconds: median(times), times });
}

/** 316 × 316 cells by 10,950 days is 1.09 billion values, and over the size of one classic file, so it comes as ten. */
function decades(scratch) {
  const script = `
import sys, shutil, netCDF4
for k, path in enumerate(sys.argv[2:]):
    shutil.copy(sys.argv[1], path)
    with netCDF4.Dataset(path, "a") as file:
        file["time"][:] = file["time"][:] + 1095 * k
        # No two days may be equal.
        if k: file["z"][:] = file["z"][:][:, ::(-1) ** k, ::(-1) ** (k // 2)] + 0.001 * k`;
  const paths = Array.from({ length: 10 }, (_, k) => scratch(`years ${k}.nc`));
  if (!existsSync(paths[0])) python(script, classicFile(scratch, '316,316,1095'), ...paths);
  return paths;
}

async function tenTimes(_, __, scratch) {
  const [one, ten] = [[classicFile(scratch, LONG)], decades(scratch)].map((files) =>
    mapped(scratch, ...files, '--deseasonalise', '--memory', '400'),
  );
  print({ work: 'the long record in 400 MB', ...one });
  print({ work: 'ten times its cells in 400 MB', ...ten, ratio: ten.seconds / one.seconds });
  print({
    work: 'the same in 2,000 MB',
    ...mapped(scratch, ...decades(scratch), '--deseasonalise', '--memory', '2000'),
  });
}

async function billionOnPage(page, url, scratch) {
  print({
    work: '1.09 billion values on the page',
    seconds: await dropped(page, url, decades(scratch)),
  });
}

async function inUnits(_, __, scratch) {
  function timed(work, ...words) {
    const start = performance.now();
    tailmap(...words);
    print({ work, seconds: (performance.now() - start) / 1000 });
  }
  timed(
    'levels of the long record',
    'levels',
    classicFile(scratch, LONG),
    '--out',
    scratch('levels.csv'),
  );
  for (const model of ['huser-wadsworth', 'scaled-inverted-brown-resnick']) {
    const words = (side) => [classicFile(scratch, `${side},${side},3650`), '--model', model];
    timed(`risk over 32 × 32 cells, ${model}`, 'risk', ...words(32));
    for (const side of [32, 100])
      timed(
        `1,000 events on ${side} × ${side} cells, ${model}`,
        'events',
        ...words(side),
        '--out',
        scratch('events.nc'),
      );
  }
}

await measureAll([
  papersMap,
  longRecord,
  longRecordOnPage,
  slider,
  tenTimes,
  billionOnPage,
  inUnits,
]);
