/** The studies of the second opinions, behind docs/second-opinions.md. */
import type { Points } from '../data/points';
import { unwatched } from '../jobs/checkpoint';
import { ALONE } from '../jobs/executor';
import { Random } from '../math/random';
import { mean, standardDeviation } from '../math/summary';
import type { MethodOptions } from '../methods';
import { ABC_MODELS, drawParameters, simulateAbcModel } from '../methods/abc/models';
import { byAbc } from '../methods/abc/run';
import { byCompositeBayes } from '../methods/bayes/run';
import { ADJUSTMENTS } from '../methods/bayes/sampler';
import { fitInBlocks } from '../methods/blocks/distribute';
import { kappaAt } from '../methods/blocks/likelihood';
import { deltaMethod } from '../methods/blocks/run';
import type { FitRequest } from '../methods/method';
import { byTruncated } from '../methods/truncated/run';
import { PROCESSES, widePrior } from '../processes';
import type { Dependence } from '../processes/dependence';
import { otherTail } from '../processes/pair-densities';
import { drawFromPrior } from '../processes/prior';
import { regionAt, type StationRegion } from '../regions/stations';
import { eachSet, shareOf, type StudyOptions } from '../trials/trial';
import { type Scored, scoresOf, settingsAt, simulatedStations } from './stations';

const round = (value: number): number => Number(value.toPrecision(3));
const spreadOf = (values: number[]): object => ({
  mean: round(mean(values)),
  sd: round(standardDeviation(values)),
});

const isotropic = (range: number, kappa: number): Dependence => ({
  range,
  kappa,
  delta: 0,
  anisotropyCos: 0,
  anisotropySin: 0,
  nugget: 0,
});

const onMaxima = (stations: StationRegion, options: MethodOptions, seed: number): FitRequest => ({
  place: { stations },
  settings: settingsAt('brown-resnick', 0),
  options,
  seed,
  checkpoint: unwatched,
  executor: () => ALONE,
});

/** Brown–Resnick maxima at 15 sites in 60 fields. */
export async function* bayesStudy(options: StudyOptions): AsyncGenerator<object, void> {
  const prior = widePrior('brown-resnick');
  for (const adjustment of ADJUSTMENTS) {
    const scored = await eachSet(
      'composite Bayes',
      options,
      async (random, index): Promise<Scored> => {
        const truth = drawFromPrior(
          { ...prior, range: [2, 10], kappa: [0.6, 1.5], anisotropy: 0.7 },
          random,
        );
        const request = onMaxima(
          simulatedStations('brown-resnick', truth, 15, 60, random),
          { adjustment, draws: 400 },
          index,
        );
        return {
          truth,
          settings: settingsAt('brown-resnick', 0),
          fit: await byCompositeBayes(request),
        };
      },
    );
    yield { adjustment, ...scoresOf(prior, scored) };
  }
}

/** Table 2 of Huang et al.: 30 fixed sites on a square of side 100, and 50 maxima. */
export async function* truncatedStudy(options: StudyOptions): AsyncGenerator<object, void> {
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
      return byTruncated(onMaxima(regionAt(fields, [...x.keys()], { x, y }), {}, 0));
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
      pairs: round(mean(fits.map(({ pairs }) => pairs?.sites.length ?? NaN))),
      lambda: spreadOf(fits.map(({ row }) => row.lambda ?? NaN)),
      kappa: spreadOf(fits.map(({ row }) => row.kappa ?? NaN)),
      coverage: { lambda: covers('lambda', range), kappa: covers('kappa', kappa) },
    };
  }
}

/** Table 3a of Hector and Reich: 30 × 30 sites one apart, 1,000 fields, 36 blocks and τ = 0.9. */
export async function* blockStudy(options: StudyOptions): AsyncGenerator<object, void> {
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
      ALONE,
      unwatched,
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
      standardError: round(mean(intervals.map(({ lower, upper }) => (upper - lower) / 3.92))),
      covered: intervals.filter(({ lower, upper }) => lower <= truth && truth <= upper).length,
    };
  }
}

/** Draws from ABC's own prior, at 15 sites in 50 fields, with a budget of 3,000. */
export async function* abcStudy(options: StudyOptions): AsyncGenerator<object, void> {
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
      return (
        (await byAbc(onMaxima(regionAt(fields, [...x.keys()], { x, y }), { budget: 3000 }, index)))
          .abc?.families ?? {}
      );
    });
    const probabilities = Object.fromEntries(
      Object.keys(answers[0]).map((name) => [
        name,
        round(mean(answers.map((answer) => answer[name]))),
      ]),
    );
    yield { family, sets: answers.length, probabilities };
  }
}
