/**
 * Model choice for block maxima by approximate Bayesian computation, after Lee, Hainy, McKeone,
 * Drovandi and Pettitt (2018). Fields are by time and then by site, and only their ranks matter.
 * Distances, given and returned, are in the unit of the points.
 */
import { takeSites } from '../../data/fields';
import {
  pairsByDistance,
  scaled,
  type Scattered,
  spreadSites,
  takePoints,
} from '../../data/points';
import { Refusal } from '../../data/refusal';
import type { Checkpoint, Pause } from '../../jobs/checkpoint';
import { Random } from '../../math/random';
import { centralInterval, mean, quantile } from '../../math/summary';
import { PROCESSES } from '../../processes';
import { type Dependence, evenLags, overAxes } from '../../processes/dependence';
import type { IntervalEstimate } from '../../results/row';
import {
  ABC_MODELS,
  chiLimitOf,
  dependenceOf,
  type Draw,
  FAMILIES,
  type Family,
  MEDIAN_DISTANCE,
  simulateAbcModel,
} from './models';
import { drawPosterior, resample } from './posterior';
import { pool, type Probabilities, probabilitiesOf, verdictOf } from './probabilities';
import { ROUNDS, sampleNear, type Simulate } from './sampler';
import { LEAST_OVERLAP, type Summaries, summariser, UNDIRECTED } from './summaries';

/** A simulation's cost grows with the cube of the sites. */
const [MOST_SITES, MOST_FIELDS, FEWEST_PAIRS] = [30, 300, 20];
/** A larger budget is spent on independent batches, which bounds the memory and every sort. */
const LARGEST_BATCH = 50_000;
const [DRAWS, PREDICTIONS] = [1000, 199];

export interface ChoiceOptions {
  /** The most simulations to run. */
  budget: number;
  seed: number;
  checkpoint: Checkpoint;
  /** The distance for `chiLimit`. */
  lag: number;
}

export interface Choice {
  families: Record<Family, number>;
  /** Of `families`, over seeds. */
  standardErrors: Record<Family, number>;
  prior: Record<Family, number>;
  models: Record<string, number>;
  /** The likeliest model within the likeliest family. */
  likeliest: string;
  /** Whether Monte Carlo error could change which family is likeliest. */
  inDoubt: boolean;
  /** Equally weighted, from the posterior of the likeliest model. */
  draws: Dependence[];
  /** The medians of `draws`. */
  dependence: Dependence;
  /** ν, if the likeliest model has one. */
  freedom?: IntervalEstimate;
  /** It means the same under every model, so it is averaged over them. */
  chiLimit: IntervalEstimate;
  /** Those whose madogram is outside its 95% predictive band, as indices of the points. */
  badPairs: { sites: number[][]; outOf: number };
  /** The furthest that a kept simulation's mean log madogram may be from the data's. */
  tolerance: number;
  rounds: number;
  simulations: number;
  /** Sentences for the user. */
  notes: string[];
}

interface Batch {
  probabilities: Probabilities;
  /** By model. */
  thetas: number[][][];
  tolerance: number;
}

function bandOf(values: number[]): IntervalEstimate {
  const sample = Float64Array.from(values);
  const [lower, upper] = centralInterval(sample);
  return { estimate: quantile(sample, 0.5), lower, upper };
}

const byFamily = (valueOf: (family: number) => number): Record<Family, number> =>
  Object.fromEntries(FAMILIES.map((name, k) => [name, valueOf(k)])) as Record<Family, number>;

/** The sites that are used, with distances multiplied by `factor` to suit the prior. */
function layOut({ fields, points }: Scattered): Scattered & { chosen: number[]; factor: number } {
  if (fields.count > MOST_FIELDS)
    throw new Refusal(
      `ABC is for at most ${MOST_FIELDS} block maxima, and there are ${fields.count} fields, so take maxima over months or years first (--block-maxima).`,
    );
  const chosen = spreadSites(points, MOST_SITES);
  const all = pairsByDistance(takePoints(points, chosen));
  const factor = MEDIAN_DISTANCE / all.at(all.count >> 1).distance;
  return {
    fields: takeSites(fields, chosen),
    points: scaled(takePoints(points, chosen), factor),
    chosen,
    factor,
  };
}

async function runBatches(
  { level, values }: Summaries,
  simulate: Simulate,
  budget: number,
  random: Random,
  pause: Pause,
): Promise<Batch[]> {
  const count = Math.ceil(budget / LARGEST_BATCH);
  const [size, draws] = [Math.floor(budget / count), Math.ceil(DRAWS / count)];
  const batches: Batch[] = [];
  while (batches.length < count) {
    const { particles, tolerance } = await sampleNear(level, simulate, size, random, pause);
    const probabilities = await probabilitiesOf(values.subarray(0, UNDIRECTED), particles, pause);
    const thetas: number[][][] = [];
    for (const model of ABC_MODELS.keys()) {
      const ofModel = particles.filter((particle) => particle.model === model);
      thetas.push(await drawPosterior(values, ofModel, draws, random, pause));
    }
    batches.push({ probabilities, thetas, tolerance });
  }
  return batches;
}

export async function chooseModel(
  data: Scattered,
  { budget, seed, checkpoint, lag }: ChoiceOptions,
): Promise<Choice> {
  const { fields, points, chosen, factor } = layOut(data);
  const { pairs, summarise } = summariser(fields, points);
  if (pairs.length < FEWEST_PAIRS)
    throw new Refusal(
      `The records overlap too little for ABC, which needs ${FEWEST_PAIRS} pairs of sites with ${LEAST_OVERLAP} fields in common.`,
    );

  const random = new Random(seed, 'abc');
  let simulations = 0;
  const pause: Pause = () => checkpoint({ phase: 'Simulating', done: simulations, total: budget });
  async function simulate({ model, theta }: Draw): Promise<Summaries> {
    await pause();
    simulations++;
    return summarise(simulateAbcModel(ABC_MODELS[model], theta, points, fields.count, random));
  }
  const observed = summarise(fields.values);
  const batches = await runBatches(observed, simulate, budget - PREDICTIONS, random, pause);
  const probabilities = pool(batches.map((batch) => batch.probabilities));
  const { families, covariance, models } = probabilities;
  const verdict = verdictOf(probabilities);
  const thetas = ABC_MODELS.map((_, model) => batches.flatMap((batch) => batch.thetas[model]));
  const overModels = (count: number): Draw[] =>
    resample(models, count, random).map((model) => ({ model, theta: random.pick(thetas[model]) }));

  const predicted: Float64Array[] = [];
  for (const draw of overModels(PREDICTIONS)) predicted.push((await simulate(draw)).madograms);
  const outside = pairs.filter((_, k) => {
    const { lower, upper } = bandOf(predicted.map((madograms) => madograms[k]));
    return observed.madograms[k] < lower || observed.madograms[k] > upper;
  });
  const limits: number[] = [];
  for (const { model, theta } of overModels(DRAWS)) {
    await pause();
    const limitAt = (distance: number): number => chiLimitOf(ABC_MODELS[model], theta, distance);
    limits.push(overAxes(limitAt, dependenceOf(theta), evenLags(lag * factor)));
  }

  const [likeliest, draws] = [ABC_MODELS[verdict.model], thetas[verdict.model]];
  const unscaled = ([logRange, ...rest]: number[]): Dependence =>
    dependenceOf([logRange - Math.log(factor), ...rest]);
  const notes: string[] = [];
  if (chosen.length < data.points.x.length)
    notes.push(`ABC uses ${chosen.length} of the ${data.points.x.length} sites, spread evenly.`);
  if (verdict.rivals.length > 0)
    notes.push(
      `Monte Carlo error could make ${verdict.rivals.map((k) => PROCESSES[FAMILIES[k]].name).join(' or ')} the likeliest family instead of ${PROCESSES[likeliest.family].name}, so run more simulations before choosing between them (--budget).`,
    );
  return {
    families: byFamily((k) => families[k]),
    standardErrors: byFamily((k) => Math.sqrt(covariance[k * FAMILIES.length + k])),
    prior: byFamily(() => 1 / FAMILIES.length),
    models: Object.fromEntries(ABC_MODELS.map(({ id }, k) => [id, models[k]])),
    likeliest: likeliest.id,
    inDoubt: verdict.rivals.length > 0,
    draws: draws.map(unscaled),
    dependence: unscaled(draws[0].map((_, k) => bandOf(draws.map((theta) => theta[k])).estimate)),
    freedom: likeliest.correlation && bandOf(draws.map((theta) => Math.exp(theta[4]))),
    chiLimit: bandOf(limits),
    badPairs: {
      sites: outside.map(({ first, second }) => [chosen[first], chosen[second]]),
      outOf: pairs.length,
    },
    tolerance: mean(batches.map(({ tolerance }) => tolerance)),
    rounds: ROUNDS * batches.length,
    simulations,
    notes,
  };
}
