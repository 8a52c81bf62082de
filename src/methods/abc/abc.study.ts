/** The study of ABC, behind docs/second-opinions.md. */
import { mean } from '../../math/summary';
import { atDistance, regionAt } from '../../regions/stations';
import { TRIAL_DISTANCE } from '../../trials/stations';
import { eachSet, rounded, type StudyOptions } from '../../trials/trial';
import { requestOnMaxima } from '../on-maxima';
import { ABC_MODELS, drawParameters, simulateAbcModel } from './models';
import { onSites } from './run';

/** Draws from ABC's own prior, at 15 sites in 50 fields, with a budget of 3,000. */
export async function* study(options: StudyOptions): AsyncGenerator<object, void> {
  for (const family of new Set(ABC_MODELS.map((model) => model.family))) {
    const answers = await eachSet(`ABC on ${family}`, options, async (random, index) => {
      // The median distance is then about the one that the prior is for.
      const [x, y] = [0, 1].map(() => new Float64Array(15).map(() => random.uniform(0, 4.9)));
      const model = random.pick(ABC_MODELS.filter((candidate) => candidate.family === family));
      const fields = {
        width: 15,
        height: 1,
        count: 50,
        values: simulateAbcModel(model, drawParameters(random), { x, y }, 50, random),
      };
      const { output } = await onSites(
        atDistance(regionAt(fields, [...x.keys()], { x, y }), TRIAL_DISTANCE),
        requestOnMaxima({ budget: 3000 }, index),
      );
      return (output?.abc as { families: Record<string, number> }).families;
    });
    const probabilities = Object.fromEntries(
      Object.keys(answers[0]).map((name) => [
        name,
        rounded(mean(answers.map((answer) => answer[name]))),
      ]),
    );
    yield { family, sets: answers.length, probabilities };
  }
}
