/** The models and their priors, by name. A model needs no trained network to be listed here. */
import { censor, censorEvents, type Margins } from '../data/censor';
import type { Censored } from '../data/exceedances';
import type { Fields } from '../data/fields';
import { matern } from '../math/matern';
import { brownResnick, invertedBrownResnick } from './brown-resnick';
import { gaussian } from './gaussian';
import { huserWadsworth } from './huser-wadsworth';
import type { Prior } from './prior';
import type { PairMeasure, Process } from './process';
import { rPareto } from './r-pareto';
import { scaledInverted } from './scaled-inverted';
import { extremalT, tCopula } from './student-models';

const MODELS = {
  'huser-wadsworth': huserWadsworth,
  gaussian,
  'brown-resnick': brownResnick,
  'inverted-brown-resnick': invertedBrownResnick,
  'r-pareto': rPareto,
  'scaled-inverted-brown-resnick': scaledInverted,
  'extremal-t': extremalT(matern),
  't-copula': tCopula(matern),
};

export type ModelId = keyof typeof MODELS;
export const MODEL_IDS = Object.keys(MODELS) as ModelId[];
export const PROCESSES: Record<ModelId, Process> = MODELS;

/** `model` if it is `among` these, and otherwise one like it, or else the first. */
export function nearestModel<Id extends ModelId>(model: ModelId, among: readonly Id[]): Id {
  const find = (id?: string): Id | undefined => among.find((candidate) => candidate === id);
  return find(model) ?? find(PROCESSES[model].like) ?? among[0];
}

export const canPersist = (model: ModelId): boolean =>
  !PROCESSES[model].regional && PROCESSES[model].family !== 'student';

/** Tables of χ fill as they are used, so they are kept. */
const tables: Partial<Record<ModelId, Map<number, PairMeasure>>> = {};
const MAX_TABLES = 64;

/** χ_q, from a table where the model has one. */
export function quickChi(model: ModelId, level: number): PairMeasure {
  const known = (tables[model] ??= new Map<number, PairMeasure>());
  let chi = known.get(level);
  if (chi) return chi;
  chi = (PROCESSES[model].tabulated ?? PROCESSES[model]).chiAt(level);
  if (known.size >= MAX_TABLES) known.clear();
  known.set(level, chi);
  return chi;
}

export function widePrior(model: ModelId, nugget: boolean = false): Prior {
  const { family, hasDelta } = PROCESSES[model];
  return {
    range: [0.5, 120],
    rangeScale: 'log',
    kappa: [0.1, family === 'variogram' ? 2 : 4],
    ...(hasDelta && { delta: [0, 1] }),
    anisotropy: 1.4,
    ...(nugget && { nuggetSd: 0.6 }),
  };
}

/** Gauges nearly always differ a little however near they are, so a Matérn layer always has a nugget. */
export const stationPrior = (model: ModelId): Prior =>
  widePrior(model, PROCESSES[model].family === 'matern');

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
