/** The sampler's calibration, and the simulation of Yadav, Huser and Opitz (2022, section 5) at a smaller size. */
import gammaincinv from '@stdlib/math-base-special-gammaincinv';
import { unwatched } from '../../jobs/checkpoint';
import { drawGamma } from '../../math/chi-squared';
import { normalCdf } from '../../math/normal';
import type { Random } from '../../math/random';
import { centred, standardDeviation } from '../../math/summary';
import type { Weights } from '../../neural/loading';
import { fromMargins } from '../../prediction/answers';
import type { Correlation } from '../../prediction/layer';
import type { Bounds } from '../../processes/prior';
import { intervalIn, type Row } from '../../results/row';
import { eachSet, type StudyOptions } from '../../trials/trial';
import { calibrationLine, type Simulated } from '../noisy-trials';
import {
  emptyGauges,
  fitGauges,
  gaussianFields,
  leavingOut,
  type Recovered,
  recoveryOf,
} from '../predict-trials';
import { rateMixture } from './index';
import { ratioLaw } from './model';
import { GAMMA_GAMMA } from './run';

export const SIMULATED: Simulated = {
  model: GAMMA_GAMMA,
  at([first, shape]) {
    const law = ratioLaw(first, shape);
    return {
      from: (layer, _, random) =>
        layer.map((z) =>
          Math.log(
            drawGamma(first, random) / first / shape / gammaincinv(normalCdf(-z), 1 / shape),
          ),
        ),
      survival: (x) => law.survival(Math.exp(x)),
    };
  },
};

export const BOUNDS: Bounds[] = [
  [1, 15],
  [0.1, 0.6],
  [0.1, 2],
];

const [FITTED, LEFT_OUT, FIELDS, LEVEL] = [40, 10, 100, 0.99];
const TRUTH = { beta1: 5, shape: 0.2, lambda: 1 };

/** The log scale is the sum of both coordinates and a Gaussian field, which are the covariates. */
async function recovered(
  random: Random,
  seed: number,
  weights: Weights,
): Promise<{ row: Row; quantiles: Recovered[] }> {
  const all = emptyGauges(FITTED + LEFT_OUT, FIELDS, random);
  const exponential = (range: number): Correlation => ({ range, smoothness: 0.5, nugget: 0 });
  const field = gaussianFields({ ...all, count: 1, values: all.x }, exponential(2), random);
  const scales = field.map((value, site) => Math.exp(value + all.x[site] + all.y[site]));
  all.values = SIMULATED.at(Object.values(TRUTH))
    .from(gaussianFields(all, exponential(TRUTH.lambda), random), FIELDS, random)
    .map((x, at) => scales[Math.floor(at / FIELDS)] * Math.exp(x));
  all.covariates = [all.x, all.y, field].map((own) =>
    centred(own).map((value) => value / standardDeviation(own)),
  );
  const [gauges, places] = leavingOut(all, LEFT_OUT);
  const { row, members } = await fitGauges(rateMixture, gauges, {}, seed, weights);
  const { value, lower, upper } = await fromMargins(
    { members, gauges, places, seed, checkpoint: unwatched },
    ({ quantile }) => quantile(LEVEL),
  );
  const unit = ratioLaw(TRUTH.beta1, TRUTH.shape).above(1 - LEVEL);
  const quantiles = Array.from(scales.slice(FITTED), (scale, k) => ({
    truth: 1,
    ...{
      estimate: value[k] / scale / unit,
      lower: lower[k] / scale / unit,
      upper: upper[k] / scale / unit,
    },
  }));
  return { row, quantiles };
}

export async function* study(
  options: StudyOptions,
  weights: Weights,
): AsyncGenerator<object, void> {
  yield await calibrationLine(SIMULATED, BOUNDS, options);
  const sets = await eachSet(
    'recovery',
    { ...options, sets: Math.ceil(options.sets / 10) },
    (random, seed) => recovered(random, seed, weights),
  );
  yield {
    ...{ check: 'recovery', stations: FITTED, fields: FIELDS, sets: sets.length },
    ...Object.fromEntries(
      Object.entries(TRUTH).map(([id, truth]) => {
        const fits = sets.map(({ row }) => ({ truth, ...intervalIn(row, id) }));
        return [id, { truth, ...recoveryOf(fits) }];
      }),
    ),
    quantileOverTruth: recoveryOf(sets.flatMap(({ quantiles }) => quantiles)),
  };
}
