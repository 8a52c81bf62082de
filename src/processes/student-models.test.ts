import { expect, test } from 'vitest';
import { Random } from '../math/random';
import { isotropic } from './dependence';
import { PROCESSES } from './index';

// At κ = ½ the Matérn correlation is exponential, so ρ = exp(−½) here.
const withFreedom = (freedom) => ({ ...isotropic(2, 0.5), freedom });

// From R: mvtnorm's pmvt for the copula, and pt in the extremal coefficient for the extremal-t.
test.each([
  [1, 0.9, 0.562334596, 0.589084476],
  [1, 0.99, 0.556510787, 0.559659552],
  [4, 0.9, 0.450304006, 0.376725874],
  [4, 0.99, 0.354661823, 0.324571073],
])('χ with ν = %s at level %s is R’s to 1e-6', (freedom, level, copula, extremal) => {
  expect(PROCESSES['t-copula'].chiAt(level)(0.5, withFreedom(freedom))).toBeCloseTo(copula, 6);
  expect(PROCESSES['extremal-t'].chiAt(level)(0.5, withFreedom(freedom))).toBeCloseTo(extremal, 6);
});

test.each(['extremal-t', 't-copula'])(
  '%s fields have unit exponential margins, and their χ to 0.02',
  (model) => {
    const { simulate, chiAt } = PROCESSES[model];
    const { values } = simulate(
      withFreedom(4),
      { width: 2, height: 1, count: 60_000 },
      new Random(1),
    );
    const above = (level) =>
      values.filter((value) => value > -Math.log1p(-level)).length / values.length;
    for (const level of [0.1, 0.5, 0.9])
      expect(Math.abs(above(level) - 1 + level)).toBeLessThan(0.006);
    const joint = values.filter(
      (value, i) => i % 2 === 0 && Math.min(value, values[i + 1]) > Math.LN10,
    );
    expect(Math.abs(joint.length / 6000 - chiAt(0.9)(0.5, withFreedom(4)))).toBeLessThan(0.02);
  },
);
