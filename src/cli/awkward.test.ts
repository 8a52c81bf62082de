import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { inspectData } from '../api/inspect';
import { asPrinted } from '../api/printed';
import { Refusal } from '../data/refusal';
import { unwatched } from '../jobs/checkpoint';
import { contentsOf } from '../library/handles';
import { open } from '../library/node';
import { partFlags, withDataOptions } from './data-options';
import { numbersParser } from './options';

const FOLDER = 'src/cli/fixtures/awkward';
const CASES = Object.entries(JSON.parse(readFileSync(`${FOLDER}/cases.json`, 'utf8')));

async function inspect(name, { files, args, expect: { probe } = {} }) {
  const pathOf = (file) => `${FOLDER}/${name}/${file}`;
  const command = withDataOptions(new Command()).option('--at <x,y>', '', numbersParser(2, 2));
  command.parse(
    args.map((word, i) => (args[i - 1] === '--sites' ? pathOf(word) : word)),
    { from: 'user' },
  );
  const [options, { at = probe && [probe.x, probe.y] }] = partFlags(command);
  const { data } = contentsOf(await open(files.map(pathOf), { ...options, onProgress: undefined }));
  return JSON.parse(JSON.stringify(asPrinted(await inspectData(data, at, unwatched))));
}

const near = (value) => ({
  asymmetricMatch: (got) =>
    value === null
      ? got === null
      : Math.abs(got - value) <= 1e-4 * Math.abs(value) + 1e-6 && got !== null,
  toString: () => `near ${value}`,
});

test.each(CASES.filter(([, { expect: right, command }]) => right && !command))(
  '%s is read right',
  async (name, entry) => {
    const { probe, period = [], ...figures } = entry.expect;
    const got = await inspect(name, entry);
    const loose = (value) =>
      Array.isArray(value) ? value.map(near) : typeof value === 'number' ? near(value) : value;
    expect(got).toMatchObject(
      Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, loose(value)])),
    );
    expect(period.map((date, i) => `${got.period[i]} 00:00`.slice(0, date.length))).toEqual(period);
    if (probe)
      expect('index' in probe ? [got.series[probe.index]] : got.series).toContainEqual(
        near(probe.value),
      );
  },
);

test.each(CASES.filter(([, { pattern }]) => pattern))('%s is explained', async (name, entry) => {
  const { files, pattern, mayRead } = entry;
  const outcome = await inspect(name, entry).catch((error) => error);
  if (outcome instanceof Error) expect(outcome).toBeInstanceOf(Refusal);
  else if (mayRead) return expect(outcome.times).toBeGreaterThan(0);
  // A file's own name must not pass for the cause.
  const said = [`${FOLDER}/${name}`, ...files.filter((file) => !file.includes(pattern))].reduce(
    (text, file) => text.replaceAll(file, ''),
    outcome.message ?? outcome.warnings.join(' '),
  );
  expect(said).toMatch(new RegExp(pattern));
});
