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
import { PROCESSES, quickChi } from '../../processes';
import { type Dependence, evenLags, overAxes } from '../../processes/dependence';
import { drawFromPrior, type Prior } from '../../processes/prior';
import { KIN, kinOf, type Relative } from '../kin';
import { asMeasured, drawPersistence } from '../nuisances';
import { quickProduct } from '../product';
import { packTruth, TRUTH_KEYS, unpackTruth } from '../sets';
import { cached, keyFor, type TrainingContext } from '../store';
import { drawLayout, STATION_VIOLATIONS, type StationViolation, withGaps } from './designs';
import type { NetworkSize } from './recipe';

export interface StationExample extends StationSummary {
  kind: DataClass | MappableModel;
  truth: Dependence;
  chiLogits: Float32Array;
}

export interface StationSource {
  model: MappableModel;
  prior: Prior;
  /** Whether each simulation also serves the model's kin, and gives the classifier a violation. */
  shared: boolean;
  /** When absent, networks and records of every size that is served. */
  size?: NetworkSize;
}

const [VIEWS, SHARD] = [3, 250];

/** Every fourth simulation is a long record at fewer sites. */
const isLong = ({ size }: StationSource, index: number): boolean => !size && index % 4 === 3;

function drawSize(
  { size }: StationSource,
  long: boolean,
  random: Random,
): [width: number, count: number] {
  const between = ([low, high]: readonly number[], skew: number): number =>
    Math.round(low * (high / low) ** (random.uniform() ** skew));
  const [fewest] = STATION_LIMITS.window;
  if (size) return [between([fewest, size.stations], 1), size.fields];
  const width = between(long ? [fewest, 120] : STATION_LIMITS.window, 1.4);
  const count = long ? between([300, MAX_FIELDS], 1.6) : between([MIN_FIELDS, 3000], 2);
  return [width, Math.min(count, Math.floor((long ? 600_000 : 50_000) / width))];
}

const servesKin = ({ model, shared }: StationSource): boolean =>
  shared && model === 'brown-resnick';

/** The models that simulation `index` is viewed under, in order. */
const viewedUnder = (source: StationSource, index: number): MappableModel[] =>
  (servesKin(source) ? KIN : [source.model]).flatMap((model) =>
    new Array<MappableModel>(isLong(source, index) ? 1 : VIEWS).fill(model),
  );

const kindsOf = (source: StationSource, index: number): (MappableModel | StationViolation)[] => [
  ...viewedUnder(source, index),
  ...(source.shared ? [index % 2 ? ('noise' as const) : ('two-regimes' as const)] : []),
];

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
function recordsOf(source: StationSource, index: number, random: Random): number[] {
  const [{ model, prior }, long] = [source, isLong(source, index)];
  const [width, count] = drawSize(source, long, random);
  const persistence = random.uniform() < (long ? 0.65 : 0.2) ? drawPersistence(random) : undefined;
  const points = drawLayout(
    random.pick(['uniform', 'uniform', 'clustered', 'clustered', 'regular']),
    width,
    random,
  );
  const truth = drawFromPrior(prior, random);
  const fields = PROCESSES[model].simulate(truth, { width, height: 1, count }, random, {
    points,
    shortcut: quickProduct,
    persistence,
  });
  const relatives: Relative[] = servesKin(source)
    ? kinOf(fields, random, persistence)
    : [{ model, delta: truth.delta, fields }];
  const [bands, views] = [bandsOf(points), viewedUnder(source, index).length];
  return kindsOf(source, index).flatMap((kind, view) => {
    const broken = kind === 'noise' || kind === 'two-regimes';
    const relative = broken
      ? random.pick(relatives.slice(0, 2))
      : relatives[Math.floor((view * relatives.length) / views)];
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
  request: { source: StationSource; seed: number; split: 'training' | 'validation' },
  simulations: number,
): Promise<StationExample[]> {
  const { source, seed, split } = request;
  const { model } = source;
  const truthAt = 5 + CHI_LAGS.length;
  const length = STATION_FEATURES + truthAt + TRUTH_KEYS.length;
  const examples: StationExample[] = [];
  for (let first = 0; first < simulations; first += SHARD) {
    const indices = Array.from(
      { length: Math.min(SHARD, simulations - first) },
      (_, i) => first + i,
    );
    const shard = await cached(context.store, keyFor('station-sets', [request, indices]), () =>
      Promise.resolve(
        Float32Array.from(
          indices.flatMap((index) => {
            context.report({
              phase: `Simulating ${model} for ${split}`,
              done: index,
              total: simulations,
            });
            return recordsOf(source, index, new Random(seed, 'stations', split, model, index));
          }),
        ),
      ),
    );
    indices
      .flatMap((index) => kindsOf(source, index))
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
