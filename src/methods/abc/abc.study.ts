/** The study of ABC model choice, behind docs/second-opinions.md. It runs at the default budget. */
import type { Scattered } from '../../data/points';
import type { Random } from '../../math/random';
import { mean, standardDeviation } from '../../math/summary';
import { evenLags, overAxes } from '../../processes/dependence';
import { eachSet, rounded, shareOf, type StudyOptions } from '../../trials/trial';
import { type Choice, chooseModel } from './choose';
import { abc } from './index';
import {
  ABC_MODELS,
  chiLimitOf,
  dependenceOf,
  drawParameters,
  FAMILIES,
  type Family,
  simulateAbcModel,
} from './models';

const [SITES, FIELDS, LAG, REPEATS] = [15, 50, 1, 5];

const rootMeanSquare = (values: number[]): number => Math.sqrt(mean(values.map((x) => x * x)));
const topOf = ({ families }: Choice): number => Math.max(...Object.values(families));

/** From ABC's prior within `family`, with its true limiting χ. */
function simulatedSet(family: Family, random: Random): { data: Scattered; chi: number } {
  // The median distance is then about the one that the prior is for.
  const [x, y] = [0, 1].map(() => new Float64Array(SITES).map(() => random.uniform(0, 4.9)));
  const model = random.pick(ABC_MODELS.filter((candidate) => candidate.family === family));
  const theta = drawParameters(random);
  const values = simulateAbcModel(model, theta, { x, y }, FIELDS, random);
  return {
    data: { fields: { width: SITES, height: 1, count: FIELDS, values }, points: { x, y } },
    chi: overAxes((scaled) => chiLimitOf(model, theta, scaled), dependenceOf(theta), evenLags(LAG)),
  };
}

export async function* study(options: StudyOptions): AsyncGenerator<object, void> {
  const { checkpoint } = options;
  const choose = (data: Scattered, random: Random): Promise<Choice> =>
    chooseModel(data, {
      budget: abc.options.budget.default,
      seed: random.index(2 ** 31),
      checkpoint,
      lag: LAG,
    });

  const all: { data: Scattered; choice: Choice }[] = [];
  for (const family of FAMILIES) {
    const answers = await eachSet(`ABC on ${family}`, options, async (random) => {
      const set = simulatedSet(family, random);
      return { ...set, choice: await choose(set.data, random) };
    });
    all.push(...answers);
    const meanOf = (valueOf: (choice: Choice) => number): number =>
      rounded(mean(answers.map(({ choice }) => valueOf(choice))));
    const covered = answers.filter(
      ({ chi, choice: { chiLimit } }) => chiLimit.lower <= chi && chi <= chiLimit.upper,
    );
    yield {
      family,
      sets: answers.length,
      probabilities: Object.fromEntries(
        FAMILIES.map((name) => [name, meanOf(({ families }) => families[name])]),
      ),
      logScore: meanOf(({ families }) => Math.log(families[family])),
      chiLimitCovered: shareOf(covered.length, answers.length),
    };
  }

  // A clear answer has next to no error to check. The run that picked a set is not counted again.
  const hardest = all.toSorted((a, b) => topOf(a.choice) - topOf(b.choice));
  const sets = Math.ceil(options.sets / 2);
  const errors = await eachSet('ABC over seeds', { ...options, sets }, async (random, index) => {
    const runs: Choice[] = [];
    while (runs.length < REPEATS) runs.push(await choose(hardest[index].data, random));
    return FAMILIES.map((name) => ({
      stated: rootMeanSquare(runs.map(({ standardErrors }) => standardErrors[name])),
      spread: standardDeviation(runs.map(({ families }) => families[name])),
    }));
  });
  yield {
    sets,
    seeds: REPEATS,
    standardError: rounded(rootMeanSquare(errors.flat().map(({ stated }) => stated))),
    spread: rounded(rootMeanSquare(errors.flat().map(({ spread }) => spread))),
  };
}
