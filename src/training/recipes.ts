/** How each file in models/ is made. Every weights file also carries a copy of its own recipe. */
import { requireBetween } from '../data/refusal';
import type { EstimatorId } from '../estimator/catalogue';
import { CLASSIFIED_MODELS } from '../estimator/classes';
import { MAX_FIELDS, MAX_TAU, MIN_FIELDS, MIN_TAU } from '../estimator/limits';
import { canPersist, type ModelId, paperPrior, widePrior } from '../processes';
import { KIN } from './kin';
import type { Schedule } from './loop';
import type { Source } from './source';
import type { DiagnosticsRecipe } from './train-diagnostics';
import type { EstimatorRecipe } from './train-estimator';
import type { HeadRecipe } from './train-head';
import type { PsiRecipe } from './train-psi';
import type { Design } from './views';
import type { Violation } from './violations';

const SEED = 2024;

const STUDY_DESIGN: Design = {
  sides: [{ cells: 16, weight: 1 }],
  fields: [{ span: [200, 200], weight: 1 }],
  tau: [0.85, 0.95],
  varied: false,
};

const WIDE_DESIGN: Design = {
  sides: [
    { cells: 5, weight: 4 },
    { cells: 8, weight: 8 },
    { cells: 12, weight: 10 },
    { cells: 16, weight: 52 },
    { cells: 20, weight: 8 },
    { cells: 24, weight: 11 },
    { cells: 32, weight: 7 },
  ],
  fields: [
    { span: [MIN_FIELDS, 120], weight: 20 },
    { span: [120, 400], weight: 65 },
    { span: [400, 2500], weight: 12.5 },
    { span: [2500, 20000], weight: 2.5 },
  ],
  // A little beyond the levels served, so that their ends are not the ends of training.
  tau: [MIN_TAU - 0.01, MAX_TAU + 0.003],
  varied: true,
};

/** Records as people have them: mostly persistent, and often tied, partly dry or thinly covered. */
const REAL_DESIGN: Design = {
  ...WIDE_DESIGN,
  sides: [
    { cells: 5, weight: 20 },
    { cells: 8, weight: 33 },
    { cells: 12, weight: 24 },
    { cells: 16, weight: 18 },
    { cells: 24, weight: 4 },
    { cells: 32, weight: 1 },
  ],
  fields: [
    { span: [60, 600], weight: 45 },
    { span: [600, 5000], weight: 35 },
    { span: [5000, MAX_FIELDS], weight: 20 },
  ],
  persistent: 0.65,
  values: 2e6,
};

const PSI_SETTINGS = {
  seed: SEED,
  design: STUDY_DESIGN,
  sample: 1024,
  hidden: 32,
  schedule: { steps: 3500, batch: 32, learningRate: 0.008, weightDecay: 0.05 },
};

const PSI_FOR_RANKS: PsiRecipe = {
  ...PSI_SETTINGS,
  margins: 'ranks',
  sources: [
    {
      source: { model: 'huser-wadsworth', prior: widePrior('huser-wadsworth') },
      simulations: 4500,
    },
    {
      source: { model: 'huser-wadsworth', prior: widePrior('huser-wadsworth', true) },
      simulations: 1000,
    },
    { source: { model: 'brown-resnick', prior: widePrior('brown-resnick') }, simulations: 750 },
    {
      source: { model: 'inverted-brown-resnick', prior: widePrior('inverted-brown-resnick') },
      simulations: 750,
    },
  ],
};

const PSI_FOR_KNOWN_MARGINS: PsiRecipe = {
  ...PSI_SETTINGS,
  margins: 'exponential',
  sources: (
    [
      ['huser-wadsworth', 2500],
      ['brown-resnick', 1500],
      ['inverted-brown-resnick', 1500],
      ['r-pareto', 1000],
    ] as const
  ).map(([model, simulations]) => ({ source: { model, prior: paperPrior(model) }, simulations })),
};

type ByModel = Partial<Record<ModelId, number>> & { otherwise: number };

const WIDE_SIMULATIONS: ByModel = {
  'huser-wadsworth': 20000,
  gaussian: 12000,
  'r-pareto': 6000,
  otherwise: 5000,
};

const NUGGET_SIMULATIONS = 6000;

const STUDY_SIMULATIONS: ByModel = {
  gaussian: 15000,
  'r-pareto': 20000,
  otherwise: 30000,
};

/** `alsoReal`: the head learns from `REAL_DESIGN` too, which takes more steps. */
function wideHead(simulations: number, alsoReal: boolean): HeadRecipe {
  const plenty = simulations >= 10000;
  const fewest = alsoReal ? 10000 : 6000;
  return {
    hidden: plenty ? [112, 112, 112, 112, 112] : [96, 96, 96, 96],
    whitening: { floor: plenty ? 0.2 : 3, smallest: 0.002 },
    schedule: {
      steps: plenty ? 22000 : fewest,
      batch: 256,
      learningRate: 0.004,
      weightDecay: plenty ? 0.15 : 0.1,
    },
  };
}

const STUDY_HEAD: HeadRecipe = {
  hidden: [64, 64, 64, 64],
  whitening: { floor: 100, smallest: 1e-6 },
  schedule: { steps: 10000, batch: 256, learningRate: 0.004, weightDecay: 0.1 },
};

/** Twice the time for 1% less validation error, spent where the paper is hardest to beat. */
const SLOW_STUDY_HEAD: HeadRecipe = {
  ...STUDY_HEAD,
  whitening: { floor: 300, smallest: 1e-6 },
  schedule: { steps: 20000, batch: 256, learningRate: 0.005, weightDecay: 0.05 },
};

export function recipeFor(id: EstimatorId): EstimatorRecipe {
  const { model, nugget } = id;
  if (id.prior === 'paper') {
    return {
      id,
      seed: SEED,
      prior: paperPrior(model),
      psi: PSI_FOR_KNOWN_MARGINS,
      sets: [
        {
          design: STUDY_DESIGN,
          training: STUDY_SIMULATIONS[model] ?? STUDY_SIMULATIONS.otherwise,
          validation: 2000,
        },
      ],
      head: model === 'inverted-brown-resnick' ? SLOW_STUDY_HEAD : STUDY_HEAD,
      likelihoodWeight: 0.02,
    };
  }
  const training = nugget
    ? NUGGET_SIMULATIONS
    : (WIDE_SIMULATIONS[model] ?? WIDE_SIMULATIONS.otherwise);
  const alsoReal = canPersist(model);
  return {
    id,
    seed: SEED,
    prior: widePrior(model, nugget),
    psi: PSI_FOR_RANKS,
    sets: alsoReal
      ? [
          { design: WIDE_DESIGN, training, validation: 2000 },
          { design: REAL_DESIGN, training: training / 2, validation: 1000 },
        ]
      : [{ design: WIDE_DESIGN, training, validation: 3000 }],
    head: wideHead(training * Math.max(1, KIN.filter((kin) => kin === model).length), alsoReal),
    likelihoodWeight: 0.01,
  };
}

function fromModel(
  model: ModelId,
  nugget: boolean = false,
): { source: Source; simulations: number }[] {
  const simulations = nugget ? NUGGET_SIMULATIONS : 10000;
  return [{ source: { model, prior: widePrior(model, nugget) }, simulations }];
}

function fromViolation(violation: Violation): { source: Source; simulations: number }[] {
  const shares = {
    'huser-wadsworth': 1000,
    gaussian: 1000,
    'brown-resnick': 500,
    'inverted-brown-resnick': 500,
  };
  // Upsampling is easy to learn.
  const scale = violation === 'blocky' ? 0.25 : 1;
  return CLASSIFIED_MODELS.map((model) => ({
    source: { model, prior: widePrior(model), violation },
    simulations: scale * shares[model],
  }));
}

export const DIAGNOSTICS_RECIPE: DiagnosticsRecipe = {
  seed: SEED,
  psi: PSI_FOR_RANKS,
  design: WIDE_DESIGN,
  classes: {
    'huser-wadsworth': fromModel('huser-wadsworth'),
    gaussian: fromModel('gaussian'),
    'brown-resnick': fromModel('brown-resnick'),
    'inverted-brown-resnick': fromModel('inverted-brown-resnick'),
    'huser-wadsworth.nugget': fromModel('huser-wadsworth', true),
    'gaussian.nugget': fromModel('gaussian', true),
    noise: fromViolation('noise'),
    'two-regimes': fromViolation('two-regimes'),
    blocky: fromViolation('blocky'),
  },
  validationSimulations: 3000,
  head: {
    hidden: [112, 112, 112, 112],
    whitening: { floor: 0.15, smallest: 0.002 },
    schedule: { steps: 44000, batch: 256, learningRate: 0.004, weightDecay: 0.12 },
  },
};

/** `recipe` with every count of simulations and steps multiplied by `factor`. */
export function scaledRecipe(recipe: EstimatorRecipe, factor: number): EstimatorRecipe {
  requireBetween('The scale', factor, 0.001, 100);
  const times = (count: number): number => Math.max(2, Math.round(factor * count));
  const longer = (schedule: Schedule): Schedule => ({ ...schedule, steps: times(schedule.steps) });
  const { psi, head, sets } = recipe;
  const sources = psi.sources.map((source) => ({
    ...source,
    simulations: times(source.simulations),
  }));
  return {
    ...recipe,
    psi: { ...psi, sources, schedule: longer(psi.schedule) },
    sets: sets.map(({ design, training, validation }) => ({
      design,
      training: times(training),
      validation: times(validation),
    })),
    head: { ...head, schedule: longer(head.schedule) },
  };
}
