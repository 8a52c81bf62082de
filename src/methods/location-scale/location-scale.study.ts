/** The exact draw of a day's location and scale, and design A of Dell'Oro, Gaetan and Opitz on ranks. */
import { unwatched } from '../../jobs/checkpoint';
import type { Random } from '../../math/random';
import { formsOf, layerOf, logDistances } from '../../prediction/layer';
import { eachSet, roundedMedian, type StudyOptions } from '../../trials/trial';
import { calibrationOf, emptyGauges, gaussianFields, rankAmong } from '../predict-trials';
import { fitMixture } from './fit';
import { dayStateGiven, freshDayState, MIXTURES } from './mixtures';
import type { MixtureId } from './names';
import { simulatedSample } from './run';

/** Their φ = 50 on a side of 200. */
const CORRELATION = { range: 0.25 / Math.SQRT2, smoothness: 0.5, nugget: 1e-3 };

/** Of a day's location and scale under LSM2. Scales are on a grid, so ties are broken at random. */
export function calibrationRanks(random: Random): number[] {
  const [gauges, law] = [emptyGauges(8, 1, random), MIXTURES.lsm2.at([0.8, 2])];
  const [location, scale] = freshDayState(law, random);
  const forms = formsOf(
    layerOf(CORRELATION, logDistances(gauges)),
    gaussianFields(gauges, CORRELATION, random).map((z) => location + scale * z),
  );
  const draws = Array.from({ length: 39 }, () => dayStateGiven(law, forms, 0, 8, random));
  return [location, scale].map((truth, k) =>
    rankAmong(
      draws.map((draw) => draw[k] + 1e-9 * random.uniform()),
      truth + 1e-9 * random.uniform(),
    ),
  );
}

const DESIGNS: [MixtureId, number[]][] = [
  ['sm3', [2]],
  ['lm1', [1]],
  ['lsm1', [1]],
  ['lm2', [0.5, 2]],
];

export async function* study(options: StudyOptions): AsyncGenerator<object, void> {
  const ranks = await eachSet('calibration', { ...options, sets: 10 * options.sets }, (random) =>
    Promise.resolve(calibrationRanks(random)),
  );
  yield {
    check: 'calibration',
    sets: ranks.length,
    ...calibrationOf(['location', 'scale'], ranks),
  };
  for (const [model, values] of DESIGNS) {
    const fits = await eachSet(model, { ...options, sets: Math.ceil(options.sets / 2) }, (random) =>
      fitMixture(
        model,
        simulatedSample(
          emptyGauges(50, 100, random),
          { model, values, correlation: CORRELATION },
          random,
        ),
        { range: 0.4, smoothness: 0.4, nugget: 0.05 },
        unwatched,
      ),
    );
    yield {
      ...{
        check: 'design A',
        model,
        sets: fits.length,
        truth: [...values, CORRELATION.range, CORRELATION.smoothness],
      },
      median: [...values.keys()]
        .map((k) => roundedMedian(fits.map((fit) => fit.values[k])))
        .concat(
          (['range', 'smoothness'] as const).map((name) =>
            roundedMedian(fits.map(({ correlation }) => correlation[name])),
          ),
        ),
    };
  }
}
