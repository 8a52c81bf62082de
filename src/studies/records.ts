/** Whether more data help: errors and intervals on long, persistent, tied and thinly covered simulations. */
import type { LayoutKind } from '../data/dataset';
import type { Fields } from '../data/fields';
import { Refusal } from '../data/refusal';
import type { EstimatorId } from '../estimator/catalogue';
import { Z_975 } from '../math/normal';
import { Random } from '../math/random';
import { mean } from '../math/summary';
import { fitRegion } from '../neural/fit';
import type { Weights } from '../neural/loading';
import { fitStations } from '../neural/stations';
import { canPersist, type ModelId, PROCESSES } from '../processes';
import type { Dependence } from '../processes/dependence';
import { drawFromPrior, type Prior } from '../processes/prior';
import type { Fit } from '../results/fit';
import { estimateRow, type Reporter, reporterFor } from '../results/reporter';
import { DEFAULT_SETTINGS } from '../results/settings';
import { absoluteErrors } from '../training/assessment';
import { withGaps } from '../training/gaps';
import { withDryDays, withTies } from '../training/nuisances';
import { settingsAt, simulatedStations } from '../trials/stations';
import {
  coverageOf,
  eachSet,
  rounded,
  shareOf,
  type StudyOptions,
  UNIT_CELL,
} from '../trials/trial';
import { squareShape } from './estimators';

const [TAU, SIDE, STATIONS] = [0.9, 8, 30];

interface Setting {
  fields: number;
  persistence: number;
  spoiled?: keyof typeof SPOILERS;
}

const SPOILERS = {
  ties: withTies,
  'dry days': (fields: Fields, random: Random): Fields => withDryDays(fields, TAU, random),
  'thin coverage': (fields: Fields, random: Random): Fields => withGaps(fields, random, [0.5, 0.9]),
};

const SETTINGS: Setting[] = [
  ...[200, 2000, 20_000].flatMap((fields) =>
    [0, 0.8].map((persistence) => ({ fields, persistence })),
  ),
  { fields: 50_000, persistence: 0 },
  ...(['ties', 'dry days', 'thin coverage'] as const).flatMap((spoiled) =>
    [200, 2000].map((fields) => ({ fields, persistence: 0.8, spoiled })),
  ),
];

/** Long records take longest, so they get fewer sets. */
const setsFor = ({ fields }: Setting, sets: number): number =>
  Math.ceil(sets * (fields > 20_000 ? 0.2 : fields > 2000 ? 0.4 : 1));

type Fitter = (truth: Dependence, setting: Setting, random: Random) => Promise<Fit>;

const rootMeanSquare = (values: number[]): number =>
  Math.sqrt(mean(values.map((value) => value * value)));

async function* linesFor(
  label: { model: ModelId; layout: LayoutKind },
  { prior, reporter, settings }: { prior: Prior; reporter: Reporter; settings: Setting[] },
  fitTo: Fitter,
  options: StudyOptions,
): AsyncGenerator<object, void> {
  for (const setting of settings) {
    const name = Object.values({ ...label, ...setting }).join(' ');
    const outcomes = await eachSet(
      name,
      { ...options, sets: setsFor(setting, options.sets) },
      async (random) => {
        const truth = drawFromPrior(prior, random);
        try {
          return [{ truth, reporter, fit: await fitTo(truth, setting, random) }];
        } catch (error) {
          // Spoiling may leave too little to fit.
          if (error instanceof Refusal && setting.spoiled) return [];
          throw error;
        }
      },
    );
    const scored = outcomes.flat();
    const error = rootMeanSquare(
      scored.map(
        ({ truth, fit }) =>
          (fit.row.chi ?? NaN) - (estimateRow(reporter, truth, UNIT_CELL).chi ?? NaN),
      ),
    );
    const stated = rootMeanSquare(
      scored.map(
        ({ fit: { row } }) => ((row.chi_upper ?? NaN) - (row.chi_lower ?? NaN)) / (2 * Z_975),
      ),
    );
    yield {
      ...label,
      ...setting,
      sets: scored.length,
      chi: { error: rounded(error), statedOverError: rounded(stated / error) },
      error: absoluteErrors(
        prior,
        scored.map(({ truth, fit }) => ({ truth, estimate: fit.dependence })),
      ),
      coverage: coverageOf(scored, UNIT_CELL),
      gapWarnings: shareOf(
        scored.filter(({ fit }) => fit.flags.includes('chi-gap')).length,
        scored.length,
      ),
    };
  }
}

const spoil = (fields: Fields, { spoiled }: Setting, random: Random): Fields =>
  spoiled ? SPOILERS[spoiled](fields, random) : fields;

export async function* recordStudy(
  id: EstimatorId,
  weights: Weights,
  options: StudyOptions,
): AsyncGenerator<object, void> {
  const { model } = id;
  if (id.prior !== 'wide' || !canPersist(model))
    throw new Refusal(
      'The study of records is for the models that can be mapped, under the wide prior.',
    );
  const { estimator } = await weights.grid(id);
  const [{ prior }, onGrid] = [estimator, { ...DEFAULT_SETTINGS, ...id, tau: TAU }];
  yield* linesFor(
    { model, layout: 'grid' },
    { prior, reporter: reporterFor(model, prior, onGrid), settings: SETTINGS },
    (truth, setting, random) => {
      const fields = PROCESSES[model].simulate(
        truth,
        squareShape(SIDE, setting.fields),
        random,
        setting,
      );
      return fitRegion(
        { fields: spoil(fields, setting, random), cell: UNIT_CELL, notes: [] },
        onGrid,
        { estimator },
      );
    },
    options,
  );
  const [networks, atSites] = [await weights.stations(id), settingsAt(model, TAU)];
  yield* linesFor(
    { model, layout: 'stations' },
    {
      prior: networks.estimator.prior,
      reporter: reporterFor(model, networks.estimator.prior, atSites),
      settings: SETTINGS.filter(({ spoiled }) => !spoiled),
    },
    (truth, { fields, persistence }, random) =>
      fitStations(
        simulatedStations(model, truth, STATIONS, fields, random, persistence),
        atSites,
        networks,
      ),
    options,
  );
}
