/** The comparison of ways to handle gaps, behind docs/second-opinions.md. */
import { type Fields, sitesIn, wholeGrid } from '../../data/fields';
import { unwatched } from '../../jobs/checkpoint';
import type { Random } from '../../math/random';
import { fitRegion } from '../../neural/fit';
import type { Weights } from '../../neural/loading';
import { PROCESSES, widePrior } from '../../processes';
import { drawFromPrior } from '../../processes/prior';
import type { Fit } from '../../results/fit';
import { reporterFor } from '../../results/reporter';
import { DEFAULT_SETTINGS } from '../../results/settings';
import { absoluteErrors } from '../../training/assessment';
import { coverageOf, eachSet, type StudyOptions, UNIT_CELL } from '../../trials/trial';
import { fitGaussianExactly } from './gaussian-exact';
import { onExponentialMargins, onGrid } from './run';

const SIDE = 12;

const GAPS: Record<string, (cell: number, random: Random) => boolean> = {
  scattered: (_, random) => random.uniform() < 0.3,
  block: (cell) => [cell % SIDE, Math.floor(cell / SIDE)].every((place) => place >= 2 && place < 9),
};

/** 100 fields of 12 × 12 cells, without 30% of the values or a square of 7 × 7 cells. */
export async function* study(
  options: StudyOptions,
  weights: Weights,
): AsyncGenerator<object, void> {
  for (const model of ['gaussian', 'huser-wadsworth'] as const) {
    const [settings, prior] = [{ ...DEFAULT_SETTINGS, model }, widePrior(model)];
    const networks = await weights.grid(settings);
    for (const [gaps, isGap] of Object.entries(GAPS)) {
      const runs = await eachSet(`gaps in ${model}`, options, async (random, seed) => {
        const truth = drawFromPrior(
          {
            ...prior,
            range: [1, 8],
            kappa: [0.5, 2],
            anisotropy: 0.7,
            delta: prior.delta && [0.1, 0.8],
          },
          random,
        );
        const whole = PROCESSES[model].simulate(
          truth,
          { width: SIDE, height: SIDE, count: 100 },
          random,
        );
        const fields: Fields = {
          ...whole,
          values: whole.values.map((value, i) => (isGap(i % SIDE ** 2, random) ? NaN : value)),
        };
        const grid = { fields, cell: UNIT_CELL, notes: [] };
        const direct = await fitRegion(grid, settings, networks);
        const fits: Record<string, Pick<Fit, 'dependence' | 'row'>> = {
          direct,
          em: await onGrid(
            { ...grid, sites: sitesIn(wholeGrid(fields), fields) },
            {
              settings,
              options: {},
              seed,
              checkpoint: unwatched,
              load: { grid: () => Promise.resolve(networks) },
            },
          ),
        };
        const start = [Math.log(direct.dependence.range), direct.dependence.kappa, 0, 0];
        if (model === 'gaussian')
          fits.exact = {
            dependence: (await fitGaussianExactly(onExponentialMargins(fields), prior, start))
              .estimate,
            row: {},
          };
        return { truth, fits };
      });
      const reporter = reporterFor(model, prior, settings);
      for (const method of Object.keys(runs[0].fits)) {
        yield {
          model,
          gaps,
          method,
          sets: runs.length,
          error: absoluteErrors(
            prior,
            runs.map(({ truth, fits }) => ({ truth, estimate: fits[method].dependence })),
          ),
          coverage:
            method === 'exact'
              ? undefined
              : coverageOf(
                  runs.map(({ truth, fits }) => ({ truth, fit: fits[method], reporter })),
                  UNIT_CELL,
                ),
        };
      }
    }
  }
}
