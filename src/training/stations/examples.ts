/** Summaries of simulated stations, computed once and cached in shards. */
import { censor } from '../../data/censor';
import type { Fields } from '../../data/fields';
import type { Pair } from '../../data/points';
import type { DataClass, MappableModel } from '../../estimator/classes';
import { chiLevel, STATION_LIMITS } from '../../estimator/limits';
import { CHI_LAGS, chiToLogit } from '../../estimator/posterior';
import {
  bandsOf,
  STATION_FEATURES,
  type StationSummary,
  summariseStations,
} from '../../estimator/stations/summary';
import { Random } from '../../math/random';
import { PROCESSES, quickChi, stationPrior } from '../../processes';
import { type Dependence, evenLags, overAxes } from '../../processes/dependence';
import { otherTail } from '../../processes/pair-densities';
import { coordinatesOf, coordinateValue, dependenceAt, drawFromPrior } from '../../processes/prior';
import { quickProduct } from '../product';
import { cached, keyFor, type TrainingContext } from '../store';
import {
  drawLayout,
  STATION_VIOLATIONS,
  type StationViolation,
  withGaps,
  withTies,
} from './designs';
import type { Simulator } from './recipe';

export interface StationExample extends StationSummary {
  kind: DataClass;
  truth: Dependence;
  chiLogits: Float32Array;
}

const [VIEWS, SHARD, MAX_VALUES] = [3, 250, 50_000];

/** Simulation `index` gives these, in order. The last is a violation. */
function kindsOf(model: Simulator, index: number): [...MappableModel[], StationViolation] {
  const models: MappableModel[] =
    model === 'brown-resnick' ? [model, 'inverted-brown-resnick'] : [model];
  const views = models.flatMap((viewed) => new Array<MappableModel>(VIEWS).fill(viewed));
  return [...views, index % 2 ? 'noise' : 'two-regimes'];
}

/** With a level, gaps and ties of its own. A short record is never left with under two exceedances. */
function viewOf(fields: Fields, bands: Pair[][], random: Random): StationSummary {
  const [least, most] = STATION_LIMITS.tau;
  const tail = random.logUniform(Math.max(1 - most, 2 / fields.count), 1 - least);
  const tau = random.uniform() < 0.3 ? 0 : Number((1 - tail).toFixed(2));
  const tied = random.uniform() < 0.3 ? withTies(fields, random) : fields;
  return summariseStations(
    censor(random.uniform() < 0.4 ? withGaps(tied, random) : tied, tau, 'ranks'),
    bands,
  );
}

/** Each record is the features, the amount, the true χ and the true coordinates. */
function recordsOf(model: Simulator, index: number, random: Random): number[] {
  const between = ([low, high]: readonly number[], skew: number): number =>
    Math.round(low * (high / low) ** (random.uniform() ** skew));
  const width = between(STATION_LIMITS.window, 1.4);
  const count = Math.min(between(STATION_LIMITS.fields, 2), Math.floor(MAX_VALUES / width));
  const points = drawLayout(
    random.pick(['uniform', 'uniform', 'clustered', 'clustered', 'regular']),
    width,
    random,
  );
  const prior = stationPrior(model);
  const truth = drawFromPrior(prior, random);
  const fields = PROCESSES[model].simulate(truth, { width, height: 1, count }, random, {
    points,
    shortcut: quickProduct,
  });
  const inverse =
    model === 'brown-resnick' ? { ...fields, values: fields.values.map(otherTail) } : fields;
  const bands = bandsOf(points);
  return kindsOf(model, index).flatMap((kind) => {
    const broken = kind === 'noise' || kind === 'two-regimes';
    const observed = broken
      ? STATION_VIOLATIONS[kind](random.pick([fields, inverse]), points, random)
      : kind === model
        ? fields
        : inverse;
    const { features, amount } = viewOf(observed, bands, random);
    const chi = quickChi(broken ? model : kind, chiLevel(amount.tau));
    return [
      ...features,
      ...[amount.tau, amount.cells, amount.exceedances, amount.neighbourhoods],
      ...CHI_LAGS.map((lag) => chiToLogit(overAxes(chi, truth, evenLags(lag)))),
      ...coordinatesOf(prior).map(({ name }) => coordinateValue(truth, name)),
    ];
  });
}

export async function stationExamples(
  context: TrainingContext,
  request: { model: Simulator; seed: number; split: 'training' | 'validation' },
  simulations: number,
): Promise<StationExample[]> {
  const { model, seed, split } = request;
  const prior = stationPrior(model);
  const truthAt = 4 + CHI_LAGS.length;
  const length = STATION_FEATURES + truthAt + coordinatesOf(prior).length;
  const examples: StationExample[] = [];
  for (let first = 0; first < simulations; first += SHARD) {
    const indices = Array.from(
      { length: Math.min(SHARD, simulations - first) },
      (_, i) => first + i,
    );
    const shard = await cached(
      context.store,
      keyFor('station-sets', [request, prior, indices]),
      () =>
        Promise.resolve(
          Float32Array.from(
            indices.flatMap((index) => {
              context.report({
                phase: `Simulating ${model} for ${split}`,
                done: index,
                total: simulations,
              });
              return recordsOf(model, index, new Random(seed, 'stations', split, model, index));
            }),
          ),
        ),
    );
    indices
      .flatMap((index) => kindsOf(model, index))
      .forEach((kind, i) => {
        const rest = shard.subarray(i * length + STATION_FEATURES, (i + 1) * length);
        const [tau, cells, exceedances, neighbourhoods] = rest;
        examples.push({
          kind,
          features: shard.subarray(i * length, i * length + STATION_FEATURES),
          amount: { tau, cells, exceedances, neighbourhoods },
          chiLogits: rest.subarray(4, truthAt),
          truth: dependenceAt(prior, rest.subarray(truthAt)),
        });
      });
  }
  return examples;
}
