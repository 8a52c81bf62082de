/** Model choice by ABC, reported like any other fit. */
import { scaled, spreadSites, takePoints, takeSites, pairsByDistance } from '../../../data/points';
import { Refusal, requireWhole } from '../../../data/refusal';
import { Random } from '../../../math/random';
import { centralInterval, quantile } from '../../../math/summary';
import { widePrior } from '../../../processes';
import { overAxes } from '../../../processes/dependence';
import type { Banded } from '../../closer/look';
import { reporterFor, rowFromDraws } from '../../quantities';
import { METHOD_DEFAULTS } from '../catalogue';
import { asSites, type Inquiry, type MethodFit } from '../subject';
import { ABC_MODELS, chiLimitOf, dependenceOf, MEDIAN_DISTANCE, simulateAbcModel } from './models';
import { type Particle, sampleAbc } from './sampler';
import { type Summaries, summariser } from './summaries';

/** A simulation's cost grows with the cube of the sites. */
const [MOST_SITES, MOST_FIELDS] = [30, 300];
const PREDICTIONS = 199;

function bandOf(values: number[]): Banded {
  const own = Float64Array.from(values);
  const [lower, upper] = centralInterval(own);
  return { estimate: quantile(own, 0.5), lower, upper };
}

function sharesBy(particles: Particle[], key: 'id' | 'family'): Record<string, number> {
  const share = (name: string): number =>
    particles.filter(({ model }) => ABC_MODELS[model][key] === name).length / particles.length;
  return Object.fromEntries(ABC_MODELS.map((own) => [own[key], share(own[key])]));
}

export async function byAbc(inquiry: Omit<Inquiry, 'crew'>): Promise<MethodFit> {
  const { budget = METHOD_DEFAULTS.budget } = inquiry.options;
  requireWhole('The budget of simulations', budget, 2000, 1e7);
  const { region, lag } = asSites(inquiry);
  const { count, width } = region.fields;
  if (count > MOST_FIELDS)
    throw new Refusal(
      `ABC is for at most ${MOST_FIELDS} block maxima, and there are ${count} fields, so take maxima over months or years first (--block-maxima).`,
    );
  const chosen = spreadSites(region.points, MOST_SITES);
  const all = pairsByDistance(takePoints(region.points, chosen));
  const factor = MEDIAN_DISTANCE / all.at(all.count >> 1).distance;
  const [fields, points] = [
    takeSites(region.fields, chosen),
    scaled(takePoints(region.points, chosen), factor),
  ];
  const { pairs, summarise } = summariser(fields, points);
  if (pairs.length < 20)
    throw new Refusal(
      'The records overlap too little for ABC, which needs 20 pairs of sites with 10 fields in common.',
    );

  const random = new Random(inquiry.seed, 'abc');
  let simulations = 0;
  async function simulate(model: number, at: number[]): Promise<Summaries> {
    await inquiry.checkpoint({ phase: 'Simulating', done: simulations++, total: budget });
    return summarise(simulateAbcModel(ABC_MODELS[model], at, points, count, random));
  }
  const observed = summarise(fields.values);
  const { particles, tolerance, rounds } = await sampleAbc(
    observed.values,
    async (model, at) => (await simulate(model, at)).values,
    budget - PREDICTIONS,
    random,
  );
  const predicted: number[][] = [];
  while (predicted.length < PREDICTIONS) {
    const { model, at } = random.pick(particles);
    predicted.push((await simulate(model, at)).madograms);
  }
  const outside = pairs.filter((_, k) => {
    const { lower, upper } = bandOf(predicted.map((own) => own[k]));
    return observed.madograms[k] < lower || observed.madograms[k] > upper;
  });

  const models = sharesBy(particles, 'id');
  const likeliest = ABC_MODELS.reduce((best, own) =>
    models[own.id] > models[best.id] ? own : best,
  );
  const draws = particles
    .filter(({ model }) => ABC_MODELS[model] === likeliest)
    .map(({ at }) => at);
  const dependence = dependenceOf(
    draws[0].map((_, k) => bandOf(draws.map((at) => at[k])).estimate),
  );
  const reporter = reporterFor('brown-resnick', widePrior('brown-resnick'), 0.9, 1);
  const ellipse = {
    ...reporter,
    quantities: reporter.quantities.filter((name) => !name.startsWith('chi')),
  };
  const unit = region.spacing / factor;
  // This one means the same under every model, so it is averaged over them.
  const limit = bandOf(
    particles.map(({ model, at }) =>
      overAxes((own) => chiLimitOf(ABC_MODELS[model], at, own), dependenceOf(at), lag * factor),
    ),
  );
  return {
    dependence: { ...dependence, range: dependence.range / factor },
    row: {
      ...rowFromDraws(ellipse, dependence, draws.map(dependenceOf), { east: unit, north: unit }),
      chi_limit: limit.estimate,
      chi_limit_lower: limit.lower,
      chi_limit_upper: limit.upper,
    },
    flags: [],
    intervals: 'abc',
    notes: [
      ...region.notes,
      ...(chosen.length < width
        ? [`ABC uses ${chosen.length} of the ${width} sites, spread evenly.`]
        : []),
      ...(inquiry.settings.tau > 0
        ? ['ABC takes the fields to be block maxima, and does not censor them.']
        : []),
    ],
    pairs: {
      meaning: 'badly explained',
      sites: outside.map(({ first, second }) => [
        region.sites[chosen[first]],
        region.sites[chosen[second]],
      ]),
      outOf: pairs.length,
    },
    abc: {
      families: sharesBy(particles, 'family'),
      models,
      likeliest: likeliest.id,
      freedom: likeliest.correlation && bandOf(draws.map((at) => Math.exp(at[4]))),
      tolerance,
      rounds,
      simulations,
    },
  };
}
