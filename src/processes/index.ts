/** The models and their priors, by name. */
import { censor, censorEvents, type Margins } from '../data/censor';
import type { Censored } from '../data/exceedances';
import type { Fields } from '../data/fields';
import { brownResnick, invertedBrownResnick } from './brown-resnick';
import { gaussian } from './gaussian';
import { huserWadsworth } from './huser-wadsworth';
import type { Prior } from './prior';
import type { ModelId, Process } from './process';
import { rPareto } from './r-pareto';

export const PROCESSES: Record<ModelId, Process> = {
  'huser-wadsworth': huserWadsworth,
  gaussian,
  'brown-resnick': brownResnick,
  'inverted-brown-resnick': invertedBrownResnick,
  'r-pareto': rPareto,
};

export function widePrior(model: ModelId, nugget: boolean = false): Prior {
  const { family, hasDelta } = PROCESSES[model];
  return {
    range: [0.5, 120],
    rangeScale: 'log',
    kappa: [0.1, family === 'matern' ? 4 : 2],
    ...(hasDelta && { delta: [0, 1] }),
    anisotropy: 1.4,
    ...(nugget && { nuggetSd: 0.6 }),
  };
}

/** The prior of the simulation study in Richards et al. (2024). */
export function paperPrior(model: ModelId): Prior {
  return {
    range: [2, 10],
    rangeScale: 'linear',
    kappa: [0.5, 2],
    ...(PROCESSES[model].hasDelta && { delta: [0, 1] }),
  };
}

export function censorFor(model: ModelId, fields: Fields, tau: number, margins: Margins): Censored {
  return (PROCESSES[model].regional ? censorEvents : censor)(fields, tau, margins);
}
