import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readEstimator, writeWeights } from './weights';

const text = readFileSync('models/huser-wadsworth.wide.ranks.json', 'utf8');
const changed = (change) => JSON.stringify({ ...JSON.parse(text), ...change });

test('a weights file is written back unchanged', () => {
  const { seed, recipe, validation, test: measured } = JSON.parse(text);
  const again = writeWeights('estimator', readEstimator('w.json', text), {
    seed,
    recipe,
    validation,
    test: measured,
  });
  expect(JSON.parse(again)).toEqual(JSON.parse(text));
});

test.each([
  ['cut short', text.slice(0, 5000)],
  ['of another kind', changed({ format: 'tailmap-diagnostics' })],
  ['with layers that do not connect', changed({ psi: { margins: 'ranks', layers: [] } })],
  ['with another prior’s outputs', changed({ calibration: [[0, 0, 0, 0]] })],
])('a file %s is refused', (_, damaged) => {
  expect(() => readEstimator('w.json', damaged)).toThrow('w.json is damaged');
});

test('a newer version is told from damage', () => {
  expect(() => readEstimator('w.json', changed({ version: 99 }))).toThrow(
    'written by a newer Tailmap',
  );
});
