import { expect, test } from 'vitest';
import { atOnce } from '../jobs/steps';
import { matern } from '../math/matern';
import { Random } from '../math/random';
import { PROCESSES } from '.';
import { isotropic, scaledDistance, shapeOf } from './dependence';
import { inRanges, orderingOf, vecchiaDrawer } from './vecchia';

const lattice = (side) => ({
  x: new Float64Array(side * side).map((_, i) => i % side),
  y: new Float64Array(side * side).map((_, i) => Math.floor(i / side)),
});
const STRETCHED = { anisotropyCos: 0.4, anisotropySin: -0.5 };

test.each([
  ['correlation', 0.3, 10],
  ['correlation', 1, 3],
  ['correlation', 4, 2],
  ['correlation', 4, 60],
  ['variogram', 0.4, 5],
  ['variogram', 1.5, 5],
  ['variogram', 2, 5],
])(
  'Vecchia’s fields have the %s with κ = %d and range %d, to 3%% of each semivariance',
  (kind, kappa, range) => {
    const dependence = { ...isotropic(range, kappa), ...STRETCHED };
    const [points, size] = [lattice(24), 576];
    const placed = inRanges(points, dependence);
    const of = (scaled) => (kind === 'variogram' ? scaled ** kappa : matern(scaled, kappa));
    const draw = atOnce(vecchiaDrawer(placed, atOnce(orderingOf(placed)), { [kind]: of }));
    // A field is linear in its noise, so one for each unit of noise gives its covariance exactly.
    const [pairs, field] = [
      [
        [300, 301],
        [300, 349],
        [0, 575],
        [23, 552],
        [100, 460],
        [1, 2],
      ],
      new Float64Array(size),
    ];
    const halves = pairs.map(() => 0);
    for (let unit = 0; unit < size; unit++) {
      let next = 0;
      draw({ normal: () => Number(next++ === unit) }, field);
      pairs.forEach(([i, j], k) => (halves[k] += (field[i] - field[j]) ** 2 / 2));
    }
    pairs.forEach(([i, j], k) => {
      const value = of(
        scaledDistance(shapeOf(dependence), points.x[i] - points.x[j], points.y[i] - points.y[j]),
      );
      expect(Math.abs(halves[k] / (kind === 'variogram' ? value : 1 - value) - 1)).toBeLessThan(
        0.03,
      );
    });
  },
);

test.each([
  ['gaussian', { nugget: 0.1 }, 7],
  ['huser-wadsworth', { delta: 0.55 }, 7],
  ['brown-resnick', {}, 7],
  ['inverted-brown-resnick', {}, 7],
  ['scaled-inverted-brown-resnick', { delta: 0.4 }, 7],
  ['huser-wadsworth', { delta: 0.3 }, 46],
])(
  '%s %j: events on %i × the same cells have the χ of its closed form, within 3.5 standard errors',
  (model, more, side) => {
    const dependence = { ...isotropic(5, 1.2), ...STRETCHED, ...more };
    const [points, random, count, level] = [
      lattice(side),
      new Random(1, model),
      side > 7 ? 600 : 6000,
      0.99,
    ];
    const [sample, field] = [
      atOnce(PROCESSES[model].eventSampler(dependence, points, random)),
      new Float32Array(side * side),
    ];
    const [site, others, floor] = [
      side + 2,
      [side + 3, 3 * side, 4 * side + 5, side * side - 1],
      -Math.log(1 - level),
    ];
    const joint = others.map(() => 0);
    for (let k = 0; k < count; k++) {
      const value = floor + random.exponential();
      sample(site, value, field);
      expect(field[site]).toBeCloseTo(value, 4);
      others.forEach((other, i) => (joint[i] += (field[other] > floor) / count));
    }
    others.forEach((other, i) => {
      const chi = PROCESSES[model].chiAt(level)(
        scaledDistance(shapeOf(dependence), points.x[other] - 2, points.y[other] - 1),
        dependence,
      );
      expect(Math.abs(joint[i] - chi)).toBeLessThan(3.5 * Math.sqrt((chi * (1 - chi)) / count));
    });
  },
);
