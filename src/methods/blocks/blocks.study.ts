/** The study of the fit in blocks, behind docs/second-opinions.md. */
import type { Points } from '../../data/points';
import { inlineJob } from '../../jobs/executor';
import { mean } from '../../math/summary';
import { PROCESSES } from '../../processes';
import { isotropic } from '../../processes/dependence';
import { otherTail } from '../../processes/pair-densities';
import { eachSet, rounded, spreadOf, type StudyOptions } from '../../trials/trial';
import { fitInBlocks } from './distribute';
import { kappaAt } from './likelihood';
import { deltaMethod } from './merge';

/** Table 3a of Hector and Reich (2022): 30 × 30 sites one apart, 1,000 fields, 36 blocks and τ = 0.9. */
export async function* study(options: StudyOptions): AsyncGenerator<object, void> {
  const side = 30;
  const indices = new Float64Array(side * side).map((_, i) => i);
  const points: Points = {
    x: indices.map((i) => 1 + (i % side)),
    y: indices.map((i) => 1 + Math.floor(i / side)),
  };
  const truths = { lambda: 10, kappa: 1, shape: 0.2, east: 0.5, north: 0.5, logScale: 1.5 };
  const runs = await eachSet('blocks', options, async (random) => {
    const { values } = PROCESSES['brown-resnick'].simulate(
      isotropic(truths.lambda, truths.kappa),
      { width: side, height: side, count: 1000 },
      random,
    );
    values.forEach((value, i) => {
      const location =
        truths.east * points.x[i % side ** 2] + truths.north * points.y[i % side ** 2];
      values[i] =
        location +
        (Math.exp(truths.logScale) * (otherTail(value) ** -truths.shape - 1)) / truths.shape;
    });
    const basisOf = (site: number): { location: number[]; scale: number[] } => ({
      location: [points.x[site], points.y[site]],
      scale: [1],
    });
    const fields = { width: side * side, height: 1, count: 1000, values };
    const merged = await fitInBlocks(
      { fields, points },
      { tau: 0.9, count: 36, basisOf, local: false, blockLength: 1 },
      inlineJob(),
    );
    return merged.theta.map((_, k) =>
      deltaMethod(merged, [k], ([value]) =>
        k === 0 ? Math.exp(value) : k === 1 ? kappaAt(value) : value,
      ),
    );
  });
  for (const [k, [parameter, truth]] of Object.entries(truths).entries()) {
    const intervals = runs.map((run) => run[k]);
    yield {
      parameter,
      truth,
      sets: intervals.length,
      ...spreadOf(intervals.map(({ estimate }) => estimate)),
      standardError: rounded(mean(intervals.map(({ lower, upper }) => (upper - lower) / 3.92))),
      covered: intervals.filter(({ lower, upper }) => lower <= truth && truth <= upper).length,
    };
  }
}
