/** Which estimators come with Tailmap. Light, so that the page can list them without loading any. */
import type { Margins } from '../data/censor';
import { Refusal } from '../data/refusal';
import type { ModelId } from '../processes';
import { CLASSIFIED_MODELS } from './classes';

export const MAPPABLE_MODELS = [...CLASSIFIED_MODELS, 'scaled-inverted-brown-resnick'] as const;
export type MappableModel = (typeof MAPPABLE_MODELS)[number];

/** The models that have weights. */
export const TRAINED_MODELS = [...MAPPABLE_MODELS, 'r-pareto'] as const satisfies ModelId[];
export type TrainedModel = (typeof TRAINED_MODELS)[number];

/** Those of the paper's study. */
export const PAPER_MODELS = [...CLASSIFIED_MODELS, 'r-pareto'] as const;

export const PRIOR_NAMES = ['wide', 'paper'] as const;
/** The prior of an estimator that the user brings, which its file describes. */
export const CUSTOM = 'custom';
export type PriorName = (typeof PRIOR_NAMES)[number] | typeof CUSTOM;

export interface EstimatorId {
  model: ModelId;
  prior: PriorName;
  margins: Margins;
  nugget: boolean;
}

export const DEFAULT_ESTIMATOR: EstimatorId = {
  model: 'huser-wadsworth',
  prior: 'wide',
  margins: 'ranks',
  nugget: false,
};

export const NUGGET_MODELS: readonly ModelId[] = ['huser-wadsworth', 'gaussian'];

export const CATALOGUE: readonly EstimatorId[] = [
  ...TRAINED_MODELS.map((model) => ({ ...DEFAULT_ESTIMATOR, model })),
  ...NUGGET_MODELS.map((model) => ({ ...DEFAULT_ESTIMATOR, model, nugget: true })),
  ...PAPER_MODELS.map(
    (model) => ({ model, prior: 'paper', margins: 'exponential', nugget: false }) as const,
  ),
];

/** The name of its recipe, and of its file in models/. */
export function nameOf({ model, prior, margins, nugget }: EstimatorId): string {
  return [model, ...(nugget ? ['nugget'] : []), prior, margins].join('.');
}

export function requireInCatalogue(id: EstimatorId): void {
  if (CATALOGUE.some((shipped) => nameOf(shipped) === nameOf(id))) return;
  if (!CATALOGUE.some(({ model }) => model === id.model))
    throw new Refusal(`There are no weights for the ${id.model} model (--model).`);
  if (id.prior === 'paper' && !PAPER_MODELS.some((model) => model === id.model))
    throw new Refusal(`The ${id.model} model has weights under the wide prior only (--prior).`);
  if (id.nugget) {
    throw new Refusal(
      `There are weights with a nugget only for ${NUGGET_MODELS.join(' and ')}, under the wide prior on ranks (--nugget).`,
    );
  }
  throw new Refusal(
    `There are no weights for the ${id.prior} prior on ${id.margins} margins: the wide prior goes with ranks, and the paper prior with exponential margins (--prior, --margins).`,
  );
}
