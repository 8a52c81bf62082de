import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openData } from '../../api/data';
import { censor } from '../../data/censor';
import { sitesIn, wholeGrid, takeSites } from '../../data/fields';
import { sourceOf } from '../../data/fixtures/sources';
import { nearestPairs } from '../../data/points';
import { unwatched } from '../../jobs/checkpoint';
import { inlineJob } from '../../jobs/executor';
import { sitePairs } from '../../likelihood/pairs';
import { fitPairwise } from '../../likelihood/pairwise';
import { countBelow } from '../../math/summary';
import { widePrior } from '../../processes';
import { cellsAsSites, regionOf } from '../../regions/grid';
import { brownResnickMaxima, fitBy, ON_MAXIMA, stationData } from '../../testing/analyses';
import { lacksShared, SHARED } from '../../testing/needs';
import { densityOf } from './maximise';

const maxima = brownResnickMaxima(12, 120);

test('it follows empirical χ, and finds κ', async () => {
  const {
    result: { row, notes },
  } = await fitBy('pairwise', stationData(maxima), ON_MAXIMA);
  expect(Math.abs(row.chi - row.chi_empirical)).toBeLessThan(0.08);
  expect(Math.abs(row.kappa - 1)).toBeLessThan(0.4);
  expect(notes.join()).not.toContain('converge');
});

test('a distance that leaves too few pairs is refused', async () => {
  await expect(
    fitBy('pairwise', stationData(maxima), ON_MAXIMA, { maxDistance: 0.01 }),
  ).rejects.toThrow('Only 0 pairs');
});

/** Theirs are r/(n + 1), where ours are (r − ½)/n. On these data that alone moves the Brown–Resnick range by 4%. */
function onWeibullRanks(fields) {
  const { width, count } = fields;
  const sorted = Array.from({ length: width }, (_, site) =>
    takeSites(fields, [site]).values.sort(),
  );
  const rankOf = (value, i) =>
    (1 + countBelow(sorted[i % width], value) + countBelow(sorted[i % width], value, true)) / 2;
  return {
    ...fields,
    values: fields.values.map((value, i) => -Math.log1p(-rankOf(value, i) / (count + 1))),
  };
}

// Richards and Wadsworth (2021): isotropic, over all pairs, on ranks at τ = 0.95. λ is in km.
describe.skipIf(lacksShared()).each([
  ['brown-resnick', 25.96, 1.002],
  ['inverted-brown-resnick', 111.8, 1.404],
])('the published %s fit to Snowdonia’s rain', (model, lambda, kappa) => {
  const name = `${SHARED}/long/ukcp_rain_snowdonia.nc`;
  const open = () => openData([sourceOf(name, readFileSync(name))], {}, inlineJob());

  test('is met to 1% by the same likelihood on the same margins', async () => {
    const { fields, cell } = regionOf((await open()).dataset);
    const region = await cellsAsSites(
      { fields, cell, notes: [] },
      sitesIn(wholeGrid(fields), fields),
      0.95,
      unwatched,
    );
    const data = await sitePairs(
      censor(onWeibullRanks(region.fields), 0.95, 'exponential'),
      nearestPairs(region.points, Infinity),
      densityOf(model),
    );
    const { estimate, converged } = await fitPairwise(
      data,
      { ...widePrior(model), anisotropy: undefined },
      1,
    );
    expect(converged).toBe(true);
    expect(Math.abs((estimate.range * region.spacing) / lambda - 1)).toBeLessThan(0.01);
    expect(Math.abs(estimate.kappa / kappa - 1)).toBeLessThan(0.01);
  });

  test('is met to 10% in range and 5% in κ by the method, which takes nearby pairs and fits anisotropy', async () => {
    const { report } = await fitBy('pairwise', await open(), { model, tau: 0.95 });
    expect(Math.abs(report.meanRange.estimate / lambda - 1)).toBeLessThan(0.1);
    expect(Math.abs(report.estimate.kappa / kappa - 1)).toBeLessThan(0.05);
  });
});
