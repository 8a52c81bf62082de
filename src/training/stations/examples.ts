/** Summaries of simulated stations, computed once and cached in shards. */
import { countSites } from '../../counts/window-counts';
import { censor } from '../../data/censor';
import type { Fields } from '../../data/fields';
import { onlyAbove, pack } from '../../data/packed';
import type { Pair } from '../../data/points';
import type { MappableModel } from '../../estimator/catalogue';
import type { DataClass } from '../../estimator/classes';
import { chiLevel, MAX_FIELDS, MIN_FIELDS, STATION_LIMITS } from '../../estimator/limits';
import { CHI_LAGS, chiToLogit } from '../../estimator/posterior';
import {
  bandsOf,
  STATION_FEATURES,
  type StationSummary,
  summariseStations,
} from '../../estimator/stations/summary';
import { atOnce } from '../../jobs/steps';
import { Random } from '../../math/random';
import { PROCESSES, quickChi, stationPrior } from '../../processes';
import { type Dependence, evenLags, overAxes } from '../../processes/dependence';
import { drawFromPrior } from '../../processes/prior';
import { KIN, kinOf, type Relative } from '../kin';
import { asMeasured, drawPersistence } from '../nuisances';
import { quickProduct } from '../product';
import { packTruth, TRUTH_KEYS, unpackTruth } from '../sets';
import { cached, keyFor, type TrainingContext } from '../store';
import { drawLayout, STATION_VIOLATIONS, type StationViolation, withGaps } from './designs';
import type { Simulator } from './recipe';

export interface StationExample extends StationSummary {
  kind: DataClass | MappableModel;
  truth: Dependence;
  chiLogits: Float32Array;
}

const [VIEWS, SHARD] = [3, 250];

/** Every fourth simulation is a long record at fewer sites. */
const isLong = (index: number): boolean => index % 4 === 3;

function drawSize(long: boolean, random: Random): [width: number, count: number] {
  const between = ([low, high]: readonly number[], skew: number): number =>
    Math.round(low * (high / low) ** (random.uniform() ** skew));
  const width = between(long ? [STATION_LIMITS.window[0], 120] : STATION_LIMITS.window, 1.4);
  const count = long ? between([300, MAX_FIELDS], 1.6) : between([MIN_FIELDS, 3000], 2);
  return [width, Math.min(count, Math.floor((long ? 600_000 : 50_000) / width))];
}

/** Simulation `index` gives these, in order. The last is a violation. */
function kindsOf(model: Simulator, index: number): [...MappableModel[], StationViolation] {
  const [models, each] = [model === 'brown-resnick' ? KIN : [model], isLong(index) ? 1 : VIEWS];
  const views = models.flatMap((viewed) => new Array<MappableModel>(each).fill(viewed));
  return [...views, index % 2 ? 'noise' : 'two-regimes'];
}

/** With a level, gaps and ties of its own. A short record is never left with under two exceedances. */
function viewOf(fields: Fields, bands: Pair[][], random: Random): StationSummary {
  const [least, most] = STATION_LIMITS.tau;
  const tail = random.logUniform(Math.max(1 - most, 2 / fields.count), 1 - least);
  // Thousands of fields are not block maxima.
  const tau = fields.count < 3000 && random.uniform() < 0.3 ? 0 : Number((1 - tail).toFixed(2));
  const measured = asMeasured(fields, tau, random);
  const data = censor(random.uniform() < 0.4 ? withGaps(measured, random) : measured, tau, 'ranks');
  return summariseStations(data, bands, atOnce(countSites(onlyAbove(pack(data), chiLevel(tau)))));
}

/** Each record is the features, the amount, the true χ and the true parameters. */
function recordsOf(model: Simulator, index: number, random: Random): number[] {
  const [width, count] = drawSize(isLong(index), random);
  const persistence =
    random.uniform() < (isLong(index) ? 0.65 : 0.2) ? drawPersistence(random) : undefined;
  const points = drawLayout(
    random.pick(['uniform', 'uniform', 'clustered', 'clustered', 'regular']),
    width,
    random,
  );
  const truth = drawFromPrior(stationPrior(model), random);
  const fields = PROCESSES[model].simulate(truth, { width, height: 1, count }, random, {
    points,
    shortcut: quickProduct,
    persistence,
  });
  const relatives: Relative[] =
    model === 'brown-resnick'
      ? kinOf(fields, random, persistence)
      : [{ model, delta: truth.delta, fields }];
  const [bands, kinds] = [bandsOf(points), kindsOf(model, index)];
  return kinds.flatMap((kind, view) => {
    const broken = kind === 'noise' || kind === 'two-regimes';
    const relative = broken
      ? random.pick(relatives.slice(0, 2))
      : relatives[Math.floor((view * relatives.length) / (kinds.length - 1))];
    const observed = broken
      ? STATION_VIOLATIONS[kind](relative.fields, points, random)
      : relative.fields;
    const { features, amount } = viewOf(observed, bands, random);
    const [chi, own] = [
      quickChi(relative.model, chiLevel(amount.tau)),
      { ...truth, delta: relative.delta },
    ];
    return [
      ...features,
      ...[amount.tau, amount.cells, amount.exceedances, amount.neighbourhoods, amount.inflation],
      ...CHI_LAGS.map((lag) => chiToLogit(overAxes(chi, own, evenLags(lag)))),
      ...packTruth(own),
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
  const truthAt = 5 + CHI_LAGS.length;
  const length = STATION_FEATURES + truthAt + TRUTH_KEYS.length;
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
        const [tau, cells, exceedances, neighbourhoods, inflation] = rest;
        examples.push({
          kind,
          features: shard.subarray(i * length, i * length + STATION_FEATURES),
          amount: { tau, cells, exceedances, neighbourhoods, inflation },
          chiLogits: rest.subarray(5, truthAt),
          truth: unpackTruth(rest.subarray(truthAt)),
        });
      });
  }
  return examples;
}
