import { expect, test } from 'vitest';
import { sourceOfBytes } from '../data/source';
import { readDatasets } from '../data/read';
import { Random } from '../math/random';
import { blurNotes } from '../methods/joint-parts';
import { logistic } from '../multivariate/logistic';
import { frechetByRanks } from '../multivariate/sample';
import { fitBy, gridData } from '../testing/analyses';
import { dataFrom } from './data';

/** Logistic maxima in some unit, as columns without times or positions. */
async function table(size, count, change = (value) => value) {
  const rows = logistic(size, 0.5).simulate(count, new Random(3));
  const lines = rows.map((row, t) =>
    Array.from(row, (z, site) => change(20 + 5 * Math.log(z), site, t)).join(),
  );
  const names = Array.from(rows[0], (_, site) => `V${site}`);
  return dataFrom(
    await readDatasets([
      sourceOfBytes('table.csv', new TextEncoder().encode([names, ...lines].join('\n'))),
    ]),
  );
}

const METHOD = 'stochastic-em';

test('columns without positions are fitted together, with no word about positions', async () => {
  const data = await table(5, 80, (value, site, t) => (site === 3 && t < 4 ? '' : value));
  const { report } = await fitBy(
    METHOD,
    data,
    { model: 'logistic' },
    { stations: ['V3', 'V0', 'V1'] },
  );
  expect(report).toMatchObject({
    model: 'logistic',
    joint: { sites: ['V3', 'V0', 'V1'], used: '76 maxima' },
  });
  expect(Math.abs(report.estimate.theta - 0.5)).toBeLessThan(0.12);
  expect(report.warnings.join(' ')).toContain(
    '4 of 80 maxima are left out, because a site has no value there: V3 lacks 4.',
  );
  expect(report.warnings.join(' ')).not.toContain('position');
});

test.each([
  [[21, 40], {}, {}, 'the data have 21, so choose 2 to 20 (--stations)'],
  [[3, 40], {}, { stations: ['V0'] }, 'takes 2 to 20 sites'],
  [[3, 40], {}, { stations: ['V0', 'V0'] }, 'chosen twice'],
  [[3, 40], {}, { stations: ['V0', 'V9'] }, 'no station "V9"'],
  [[3, 6], {}, {}, 'at which every site has a value, and there are 6'],
  [[3, 40, (value, site) => (site === 1 ? 7 : value)], {}, {}, 'at V1 are all equal'],
  [[3, 40, (value) => value - 20], { margins: 'frechet' }, {}, 'above 0'],
  [[3, 40], { model: 'brown-resnick' }, {}, 'needs every site’s position'],
  [[3, 40], { model: 'gaussian' }, {}, '(--model)'],
  [[3, 40], { tau: 0.9 }, {}, 'leave out --tau'],
  [[3, 40], {}, { site: 'V0' }, '--site goes with --method moving-maxima'],
  [[3, 40], {}, { block: 'year' }, 'name no year'],
])('a table of %j with %j and %j is refused', async (shape, given, options, message) => {
  await expect(fitBy(METHOD, await table(...shape), given, options)).rejects.toThrow(message);
});

test('a map’s methods refuse what is for a few sites', async () => {
  const data = gridData({ width: 4, height: 4, fields: 40 });
  await expect(fitBy('neural', data, { model: 'logistic' })).rejects.toThrow('(--model)');
  await expect(fitBy('neural', data, {}, { cells: [[0, 0]] })).rejects.toThrow(
    '--cells goes with --method',
  );
});

test('ranks that cannot show how strong the dependence is get a warning', () => {
  const notesAt = (theta) =>
    blurNotes(frechetByRanks(logistic(4, theta).simulate(100, new Random(1))));
  expect([notesAt(0.1).length, notesAt(0.4).length]).toEqual([1, 0]);
});
