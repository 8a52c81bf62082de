/** Model choice by ABC, reported like any other fit. */
import { pairsByDistance, scaled, spreadSites, takePoints, takeSites } from '../../data/points';
import { Refusal } from '../../data/refusal';
import { Random } from '../../math/random';
import { centralInterval, quantile } from '../../math/summary';
import { widePrior } from '../../processes';
import { overAxes } from '../../processes/dependence';
import type { LaggedSites } from '../../regions/stations';
import { infoOf } from '../../results/quantities';
import { reporterFor, rowFromDraws } from '../../results/reporter';
import type { IntervalEstimate } from '../../results/row';
import type { Findings, FitRequest } from '../method';
import { reportPairs } from '../report';
import type { AbcOptions } from './index';
import { ABC_MODELS, chiLimitOf, dependenceOf, MEDIAN_DISTANCE, simulateAbcModel } from './models';
import { type Particle, sampleAbc } from './sampler';
import { type Summaries, summariser } from './summaries';

/** A simulation's cost grows with the cube of the sites. */
const [MOST_SITES, MOST_FIELDS] = [30, 300];
const PREDICTIONS = 199;

function bandOf(values: number[]): IntervalEstimate {
  const sample = Float64Array.from(values);
  const [lower, upper] = centralInterval(sample);
  return { estimate: quantile(sample, 0.5), lower, upper };
}

function sharesBy(particles: Particle[], key: 'id' | 'family'): Record<string, number> {
  const share = (name: string): number =>
    particles.filter(({ model }) => ABC_MODELS[model][key] === name).length / particles.length;
  return Object.fromEntries(ABC_MODELS.map((model) => [model[key], share(model[key])]));
}

export async function onSites(
  region: LaggedSites,
  request: Pick<
    FitRequest<AbcOptions>,
    'settings' | 'options' | 'seed' | 'checkpoint' | 'siteName'
  >,
): Promise<Findings> {
  const [{ budget }, { lag }] = [request.options, region];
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

  const random = new Random(request.seed, 'abc');
  let simulations = 0;
  async function simulate(model: number, theta: number[]): Promise<Summaries> {
    await request.checkpoint({ phase: 'Simulating', done: simulations++, total: budget });
    return summarise(simulateAbcModel(ABC_MODELS[model], theta, points, count, random));
  }
  const observed = summarise(fields.values);
  const { particles, tolerance, rounds } = await sampleAbc(
    observed.values,
    async (model, theta) => (await simulate(model, theta)).values,
    budget - PREDICTIONS,
    random,
  );
  const predicted: number[][] = [];
  while (predicted.length < PREDICTIONS) {
    const { model, theta } = random.pick(particles);
    predicted.push((await simulate(model, theta)).madograms);
  }
  const outside = pairs.filter((_, k) => {
    const { lower, upper } = bandOf(predicted.map((madograms) => madograms[k]));
    return observed.madograms[k] < lower || observed.madograms[k] > upper;
  });

  const models = sharesBy(particles, 'id');
  const likeliest = ABC_MODELS.reduce((best, model) =>
    models[model.id] > models[best.id] ? model : best,
  );
  const draws = particles
    .filter(({ model }) => ABC_MODELS[model] === likeliest)
    .map(({ theta }) => theta);
  const dependence = dependenceOf(
    draws[0].map((_, k) => bandOf(draws.map((theta) => theta[k])).estimate),
  );
  const reporter = reporterFor('brown-resnick', widePrior('brown-resnick'), 0.9, 1);
  const ellipse = {
    ...reporter,
    quantities: reporter.quantities.filter((name) => !name.startsWith('chi')),
  };
  const unit = region.spacing / factor;
  // This one means the same under every model, so it is averaged over them.
  const limit = bandOf(
    particles.map(({ model, theta }) =>
      overAxes(
        (distance) => chiLimitOf(ABC_MODELS[model], theta, distance),
        dependenceOf(theta),
        lag * factor,
      ),
    ),
  );
  const { part, field } = reportPairs(
    {
      id: 'badly-explained-pairs',
      title: 'Badly explained pairs',
      pairs: outside.map(({ first, second }) => [
        region.sites[chosen[first]],
        region.sites[chosen[second]],
      ]),
    },
    'badly explained',
    pairs.length,
    request,
  );
  return {
    model: likeliest.id,
    parameters: (['lambda', 'kappa', 'alpha', 'omega'] as const).map(infoOf),
    row: {
      ...rowFromDraws(ellipse, dependence, draws.map(dependenceOf), { east: unit, north: unit }),
      chi_limit: limit.estimate,
      chi_limit_lower: limit.lower,
      chi_limit_upper: limit.upper,
    },
    flags: [],
    intervals: '95% credible interval from ABC, approximate',
    notes: [
      ...region.notes,
      ...(chosen.length < width
        ? [`ABC uses ${chosen.length} of the ${width} sites, spread evenly.`]
        : []),
      ...(request.settings.tau > 0
        ? ['ABC takes the fields to be block maxima, and does not censor them.']
        : []),
    ],
    parts: [part],
    output: {
      pairs: field,
      abc: {
        families: sharesBy(particles, 'family'),
        models,
        likeliest: likeliest.id,
        freedom: likeliest.correlation && bandOf(draws.map((theta) => Math.exp(theta[4]))),
        tolerance,
        rounds,
        simulations,
      },
    },
  };
}
