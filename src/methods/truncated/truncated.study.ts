/** The study of truncated pairwise likelihood, behind docs/second-opinions.md. */
import { Random } from '../../math/random';
import { mean } from '../../math/summary';
import { PROCESSES } from '../../processes';
import { isotropic } from '../../processes/dependence';
import { atDistance, regionAt } from '../../regions/stations';
import { sitesNamedIn } from '../../results/parts';
import { TRIAL_DISTANCE } from '../../trials/stations';
import { eachSet, rounded, shareOf, spreadOf, type StudyOptions } from '../../trials/trial';
import { requestOnMaxima } from '../on-maxima';
import { onSites } from './run';

/** Table 2 of Huang et al. (2021): 30 fixed sites on a square of side 100, and 50 maxima. */
export async function* study(options: StudyOptions): AsyncGenerator<object, void> {
  const layout = new Random(options.seed, 'test', 'thirty sites');
  const [x, y] = [0, 1].map(() => new Float64Array(30).map(() => layout.uniform(0, 100)));
  for (const [range, kappa] of [
    [28, 0.5],
    [28, 1.5],
    [42, 1.5],
  ]) {
    const fits = await eachSet('truncated likelihood', options, (random) => {
      const fields = PROCESSES['brown-resnick'].simulate(
        isotropic(range, kappa),
        { width: 30, height: 1, count: 50 },
        random,
        { points: { x, y } },
      );
      return onSites(
        atDistance(regionAt(fields, [...x.keys()], { x, y }), TRIAL_DISTANCE),
        requestOnMaxima({}, 0),
      );
    });
    const covers = (name: 'lambda' | 'kappa', truth: number): number =>
      shareOf(
        fits.filter(
          ({ row }) =>
            (row[`${name}_lower`] ?? NaN) <= truth && truth <= (row[`${name}_upper`] ?? NaN),
        ).length,
        fits.length,
      );
    yield {
      truth: { lambda: range, kappa },
      sets: fits.length,
      pairs: rounded(mean(fits.map(({ parts }) => sitesNamedIn(parts[0]).length / 2))),
      lambda: spreadOf(fits.map(({ row }) => row.lambda ?? NaN)),
      kappa: spreadOf(fits.map(({ row }) => row.kappa ?? NaN)),
      coverage: { lambda: covers('lambda', range), kappa: covers('kappa', kappa) },
    };
  }
}
