/** The methods of estimation, by name. Light, since the page's form loads it. docs/second-opinions.md describes them. */
import { MODEL_IDS, type ModelId } from '../processes/process';
import type { Adjustment } from './bayes/sampler';

export const METHOD_IDS = [
  'neural',
  'pairwise',
  'bayes',
  'blocks',
  'truncated',
  'abc',
  'em',
] as const;
export type MethodId = (typeof METHOD_IDS)[number];

/** How the GEV location and scale change over space: as a plane in each block, one plane, not at all, or with each site's own median and spread. */
export const TRENDS = ['local', 'linear', 'constant', 'scaled'] as const;

export interface MethodOptions {
  /** In cells on a grid, and in the unit of distances for stations. */
  maxDistance?: number;
  adjustment?: Adjustment;
  draws?: number;
  blocks?: number;
  trend?: (typeof TRENDS)[number];
  /** In time steps. */
  returnPeriod?: number;
  /** In simulations. */
  budget?: number;
  /** The field whose gaps are shown filled, counted from 1. */
  fill?: number;
}

export const METHOD_DEFAULTS = {
  adjustment: 'curvature',
  draws: 2000,
  returnPeriod: 100,
  budget: 6000,
} as const;

export interface MethodInfo {
  name: string;
  /** When to use it. */
  use: string;
  /** Those that it fits. ABC has its own. */
  models: readonly ModelId[];
  options: readonly (keyof MethodOptions)[];
}

const PAIRED = ['gaussian', 'brown-resnick', 'inverted-brown-resnick'] as const;

export const METHODS: Record<MethodId, MethodInfo> = {
  neural: {
    name: 'Neural',
    use: 'Start here: it is instant, serves every model and checks the fit.',
    models: MODEL_IDS,
    options: [],
  },
  pairwise: {
    name: 'Pairwise likelihood',
    use: 'Use it for an established estimate that owes nothing to a network or a prior.',
    models: PAIRED,
    options: ['maxDistance'],
  },
  bayes: {
    name: 'Adjusted composite Bayes',
    use: 'Use it for likelihood intervals that respect the parameters’ bounds, as with a short record.',
    models: PAIRED,
    options: ['maxDistance', 'adjustment', 'draws'],
  },
  blocks: {
    name: 'Blocks with GEV margins',
    use: 'Use it for return levels, fitted together with dependence, at many sites with a long record.',
    models: ['brown-resnick'],
    options: ['blocks', 'trend', 'returnPeriod'],
  },
  truncated: {
    name: 'Truncated pairwise likelihood',
    use: 'Use it to let the data choose the few pairs that matter, instead of setting a distance.',
    models: ['brown-resnick'],
    options: [],
  },
  abc: {
    name: 'ABC model choice',
    use: 'Use it to ask whether block maxima are Brown–Resnick, extremal-t, or not max-stable at all.',
    models: [],
    options: ['budget'],
  },
  em: {
    name: 'Neural EM',
    use: 'Use it on a grid with large gaps, to see them filled in.',
    models: ['huser-wadsworth', 'gaussian'],
    options: ['fill'],
  },
};

const LIKE: Partial<Record<ModelId, ModelId>> = {
  'huser-wadsworth': 'gaussian',
  'r-pareto': 'brown-resnick',
};

/** `model` if the method fits it, and otherwise the nearest that it does. */
export function nearestModel(method: MethodId, model: ModelId): ModelId {
  const { models } = METHODS[method];
  return (
    [model, LIKE[model]].find((candidate) => candidate && models.includes(candidate)) ??
    models.at(0) ??
    model
  );
}
