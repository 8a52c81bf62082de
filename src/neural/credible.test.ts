import { expect, onTestFinished, test } from 'vitest';
import { decoderFor, outputCount, posteriorFrom } from '../estimator/posterior';
import { NORMAL_POINTS } from '../math/normal-points';
import { Random } from '../math/random';
import { paperPrior, widePrior } from '../processes';
import { coordinatesOf } from '../processes/prior';
import { QUANTITY } from '../results/quantities';
import { reporterFor, rowFromDraws } from '../results/reporter';
import { credibleRowUnder } from './credible';

const cell = { east: 13.9, north: 27.8 };

function cases(model, prior) {
  const p = coordinatesOf(prior).length;
  const reporter = reporterFor(model, prior, { tau: 0.9, lag: 3, distance: 60 });
  const decode = decoderFor(prior);
  const random = new Random(4, model);
  return Array.from({ length: 20 }, () => {
    const outputs = new Float32Array(outputCount(p)).map((_, k) =>
      k >= p && k < 2 * p ? random.uniform(0.5, 3) : 0.8 * random.normal(),
    );
    const posterior = posteriorFrom(outputs, p);
    const { centre, root } = posterior;
    const draw = (noise) =>
      decode(
        centre.map((z, i) => centre.reduce((sum, _, k) => sum + root[i * p + k] * noise[k], z)),
      );
    const row = credibleRowUnder(model, prior, reporter)(decode(centre), posterior, cell, {});
    return {
      row,
      draw,
      random,
      plain: rowFromDraws(
        reporter,
        decode(centre),
        NORMAL_POINTS.map((noise) => draw(noise)),
        cell,
      ),
    };
  });
}

test.each([
  ['huser-wadsworth', widePrior('huser-wadsworth', true)],
  ['gaussian', widePrior('gaussian')],
  ['brown-resnick', widePrior('brown-resnick')],
  ['brown-resnick', paperPrior('brown-resnick')],
])(
  'the shortcuts for %s give the percentiles of the plain conversion, to 1e-4, or 1e-3 for the tabulated limit',
  (model, prior) => {
    const mixed = prior.anisotropy ? ['lambda', 'alpha', 'omega'] : [];
    for (const { row, plain } of cases(model, prior)) {
      expect(Object.keys(row).sort()).toEqual(Object.keys(plain).sort());
      plain.chi_limit_upper = Math.max(
        row.chi_limit,
        Math.min(plain.chi_limit_upper, row.chi_upper),
      );
      for (const name of [...mixed, 'chi_limit'].flatMap((quantity) => [
        `${quantity}_lower`,
        `${quantity}_upper`,
      ])) {
        expect(Math.abs(row[name] - plain[name]), name).toBeLessThan(
          (name.startsWith('chi') ? 1e-3 : 1e-4) * Math.max(1, plain[name]),
        );
      }
    }
  },
);

test('exact bounds each leave 2.5% of random draws outside, to 0.3%', () => {
  const outside = {};
  for (const { row, draw, random } of cases(
    'huser-wadsworth',
    widePrior('huser-wadsworth', true),
  )) {
    for (let i = 0; i < 2000; i++) {
      const drawn = draw(Array.from({ length: 6 }, () => random.normal()));
      drawn.range *= Math.sqrt(cell.east * cell.north);
      for (const name of ['range', 'kappa', 'delta', 'nugget']) {
        outside[`${name} low`] =
          (outside[`${name} low`] ?? 0) + (drawn[name] < row[`${name}_lower`]);
        outside[`${name} high`] =
          (outside[`${name} high`] ?? 0) + (drawn[name] > row[`${name}_upper`]);
      }
    }
  }
  for (const count of Object.values(outside))
    expect(Math.abs(count / 40000 - 0.025)).toBeLessThan(0.003);
});

test('a quantity without a shortcut gets the percentiles of the draws, never zeros', () => {
  const { monotone } = QUANTITY.kappa;
  onTestFinished(() => void (QUANTITY.kappa.monotone = monotone));
  QUANTITY.kappa.monotone = undefined;
  for (const { row, plain } of cases('gaussian', widePrior('gaussian'))) {
    expect(row.kappa_lower).toBeCloseTo(plain.kappa_lower, 6);
    expect(row.kappa_upper).toBeCloseTo(plain.kappa_upper, 6);
  }
});
