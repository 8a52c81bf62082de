/** The coverage of composite Bayes under each adjustment, behind docs/second-opinions.md. */
import { widePrior } from '../../processes';
import { drawFromPrior } from '../../processes/prior';
import { type Scored, scoresOf, settingsAt, simulatedStations } from '../../trials/stations';
import { eachSet, type StudyOptions } from '../../trials/trial';
import { requestOnMaxima } from '../on-maxima';
import { onSites } from './run';

/** Brown–Resnick maxima at 15 sites in 60 fields. */
export async function* study(options: StudyOptions): AsyncGenerator<object, void> {
  const prior = widePrior('brown-resnick');
  for (const adjustment of ['curvature', 'magnitude', 'none'] as const) {
    const scored = await eachSet(
      'composite Bayes',
      options,
      async (random, index): Promise<Scored> => {
        const truth = drawFromPrior(
          { ...prior, range: [2, 10], kappa: [0.6, 1.5], anisotropy: 0.7 },
          random,
        );
        const region = simulatedStations('brown-resnick', truth, 15, 60, random);
        const request = requestOnMaxima({ adjustment, draws: 400 }, index);
        return {
          truth,
          settings: settingsAt('brown-resnick', 0),
          fit: await onSites(region, request),
        };
      },
    );
    yield { adjustment, ...scoresOf(prior, scored) };
  }
}
