/** The studies of estimates and intervals behind docs/accuracy.md. */
import { type FieldsShape, shuffleFields } from '../data/fields';
import type { CellSize } from '../data/grid';
import { Refusal } from '../data/refusal';
import { DEFAULT_ESTIMATOR, type EstimatorId } from '../estimator/catalogue';
import type { Estimator } from '../estimator/estimator';
import { MAX_TAU, MIN_FIELDS, MIN_TAU } from '../estimator/limits';
import { inlineJob } from '../jobs/executor';
import { DEFAULT_MAX_DISTANCE } from '../methods/pairwise/nearby';
import { fitRegionPairwise } from '../methods/pairwise/run';
import { bootstrapFit } from '../neural/bootstrap';
import { fitRegion } from '../neural/fit';
import type { EstimatorLoader } from '../neural/loading';
import { canPersist, type ModelId, PROCESSES } from '../processes';
import { otherTail } from '../processes/pair-densities';
import { DEFAULT_SETTINGS } from '../results/settings';
import type { TestPlan } from '../training/assessment';
import { withGaps } from '../training/gaps';
import {
  type Contender,
  type Outcome,
  outcomesOf,
  runTrial,
  type StudyOptions,
  type TrialLine,
  UNIT_CELL,
} from '../trials/trial';

/** Quarter-degree cells at 60° N, in km, so that coverage includes the change of units. */
const OBLONG_CELL: CellSize = { east: 13.9, north: 27.8 };

export const squareShape = (side: number, count: number): FieldsShape => ({
  width: side,
  height: side,
  count,
});

const cellFor = ({ prior }: Estimator): CellSize => (prior.anisotropy ? OBLONG_CELL : UNIT_CELL);

function neural(
  estimator: Estimator,
  cell: CellSize,
  tau: number,
  gaps: boolean = false,
): Contender {
  const { prior, margins, nugget } = estimator.id;
  const settings = { ...DEFAULT_SETTINGS, ...estimator.id, tau };
  return {
    label: { method: 'neural', prior, margins, nugget, gaps },
    settings,
    fit: ({ fields, random }) =>
      fitRegion({ fields: gaps ? withGaps(fields, random) : fields, cell, notes: [] }, settings, {
        estimator,
      }),
  };
}

const onOtherTail = (contender: Contender): Contender => ({
  ...contender,
  fit: ({ fields, ...set }) =>
    contender.fit({ ...set, fields: { ...fields, values: fields.values.map(otherTail) } }),
});

function planFor(
  { id, prior }: Estimator,
  shape: FieldsShape,
  { seed, sets }: StudyOptions,
): TestPlan {
  return { source: { model: id.model, prior }, shape, seed, sets };
}

/** Several estimators on the same sets, from the prior of the first. */
export function recoveryOf(
  estimators: Estimator[],
  shape: FieldsShape,
  tau: number,
  options: StudyOptions,
): Promise<Outcome[]> {
  const cell = cellFor(estimators[0]);
  const contenders = estimators.map((estimator) => neural(estimator, cell, tau));
  return outcomesOf(planFor(estimators[0], shape, options), cell, contenders, options.checkpoint);
}

export async function accuracyOf(
  estimator: Estimator,
  shape: FieldsShape,
  tau: number,
  options: StudyOptions,
): Promise<TrialLine> {
  return (await recoveryOf([estimator], shape, tau, options))[0].line;
}

/** The levels at which Table 3 of Richards et al. (2024) tests networks that take τ as an input. */
const TABLE_3_LEVELS: Partial<Record<ModelId, number>> = {
  'inverted-brown-resnick': 0.893,
  'huser-wadsworth': 0.919,
};

/** The simulation study of Richards et al. (2024), with the estimator that users get beside it. */
export async function* paperStudy(
  model: ModelId,
  load: EstimatorLoader,
  options: StudyOptions,
): AsyncGenerator<TrialLine, void> {
  const id: EstimatorId = { model, prior: 'paper', margins: 'exponential', nugget: false };
  const { estimator } = await load(id);
  const onRanks = (await load({ ...DEFAULT_ESTIMATOR, model })).estimator;
  const contenders = [neural(estimator, UNIT_CELL, 0.9), neural(onRanks, UNIT_CELL, 0.9)];
  const level = TABLE_3_LEVELS[model];
  if (level) contenders.push(neural(estimator, UNIT_CELL, level));
  if (PROCESSES[model].pairDensity) {
    const settings = { ...DEFAULT_SETTINGS, ...id };
    contenders.push({
      label: { method: 'pairwise', margins: id.margins, maxDistance: DEFAULT_MAX_DISTANCE },
      settings,
      fit: ({ fields }) => fitRegionPairwise({ fields, cell: UNIT_CELL, notes: [] }, settings),
    });
  }
  const plan = planFor(estimator, squareShape(16, 200), options);
  yield* await runTrial(plan, UNIT_CELL, contenders, options.checkpoint);
}

/**
 * Intervals at the usual size, and with each of τ, gaps, G and m in turn taken to its ends. The two
 * Brown–Resnick models are the two tails of one costly simulation, so they are tested together.
 */
export async function* coverageStudy(
  id: EstimatorId,
  load: EstimatorLoader,
  options: StudyOptions,
): AsyncGenerator<TrialLine, void> {
  if (id.prior !== 'wide') throw new Refusal('The coverage study is for the wide prior.');
  const tails: ModelId[] = ['brown-resnick', 'inverted-brown-resnick'];
  const models = tails.includes(id.model) ? tails : [id.model];
  const loadedEstimators = await Promise.all(models.map((model) => load({ ...id, model })));
  const [{ estimator }] = loadedEstimators;
  const cell = cellFor(estimator);
  const at = (tau: number, gaps?: boolean): Contender[] =>
    loadedEstimators
      .map((loaded) => neural(loaded.estimator, cell, tau, gaps))
      .map((contender, i) => (i === 0 ? contender : onOtherTail(contender)));
  const usual = at(0.9);
  const trials: [FieldsShape, Contender[], share: number][] = [
    [squareShape(16, 200), [usual, at(MIN_TAU), at(MAX_TAU), at(0.9, true)].flat(), 1],
    [squareShape(4, 200), usual, 1],
    [squareShape(16, MIN_FIELDS), usual, 1],
    [squareShape(8, 3000), usual, 0.5],
    // Exact simulation takes far longest here.
    [squareShape(32, 100), usual, 0.3],
  ];
  for (const [shape, contenders, share] of trials) {
    const plan = planFor(estimator, shape, { ...options, sets: Math.ceil(share * options.sets) });
    yield* await runTrial(plan, cell, contenders, options.checkpoint);
  }
}

/** Intervals for χ at levels beyond τ = 0.9 and at a distance in km, from a short record and a long one. */
export async function* levelStudy(
  estimator: Estimator,
  options: StudyOptions,
): AsyncGenerator<object, void> {
  const cell = cellFor(estimator);
  const choices = [{ level: 0.9 }, { level: 0.99 }, { level: 0.999 }, { distance: 60 }];
  const contenders = choices.map((label) => {
    const settings = { ...DEFAULT_SETTINGS, ...estimator.id, ...label };
    const fit: Contender['fit'] = ({ fields }) =>
      fitRegion({ fields, cell, notes: [] }, settings, { estimator });
    return { label, settings, fit };
  });
  for (const count of [200, 2000]) {
    const plan = planFor(estimator, squareShape(8, count), options);
    yield* await runTrial(plan, cell, contenders, options.checkpoint);
  }
}

/** Intervals on fields that are dependent in time, with and without widening. */
export async function* serialStudy(
  estimator: Estimator,
  options: StudyOptions,
): AsyncGenerator<TrialLine, void> {
  if (!canPersist(estimator.id.model))
    throw new Refusal(
      `The ${estimator.id.model} model cannot be simulated with dependence in time.`,
    );
  const cell = cellFor(estimator);
  const widened = neural(estimator, cell, 0.9);
  for (const persistence of [0.5, 0.87]) {
    const contenders: Contender[] = [
      { ...widened, label: { persistence, widened: true } },
      {
        ...widened,
        label: { persistence, widened: false },
        // Shuffling hides the dependence.
        fit: (set) => widened.fit({ ...set, fields: shuffleFields(set.fields, set.random) }),
      },
    ];
    const plan = { ...planFor(estimator, squareShape(16, 600), options), persistence };
    yield* await runTrial(plan, cell, contenders, options.checkpoint);
  }
}

const STUDY_RESAMPLES = 200;

/** Bootstrap intervals beside credible ones, on the same sets. */
export async function* bootstrapStudy(
  estimator: Estimator,
  options: StudyOptions,
): AsyncGenerator<TrialLine, void> {
  const cell = cellFor(estimator);
  const credible = neural(estimator, cell, 0.9);
  const job = {
    settings: credible.settings,
    estimator,
    resamples: STUDY_RESAMPLES,
    seed: options.seed,
    ...inlineJob(),
  };
  const bootstrap: Contender = {
    ...credible,
    label: { intervals: 'bootstrap', resamples: STUDY_RESAMPLES },
    async fit({ fields }) {
      const region = { fields, cell, notes: [] };
      return bootstrapFit(region, await fitRegion(region, credible.settings, { estimator }), job);
    },
  };
  const plan = planFor(estimator, squareShape(16, 200), options);
  yield* await runTrial(
    plan,
    cell,
    [{ ...credible, label: { intervals: 'posterior' } }, bootstrap],
    options.checkpoint,
  );
}
