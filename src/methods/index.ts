/** The methods of estimation. docs/second-opinions.md describes them, and CONTRIBUTING.md how to add one. */
import { requireAmong } from '../data/refusal';
import { abc } from './abc';
import { angular } from './angular';
import { bayes } from './bayes';
import { blocks } from './blocks';
import { em } from './em';
import { fullBayes } from './full-bayes';
import { fullCensored } from './full-censored';
import { locationScale } from './location-scale';
import type { Method } from './method';
import { movingMaxima } from './moving-maxima';
import { neural } from './neural';
import type { OptionValues } from './options';
import { pairwise } from './pairwise';
import { rateMixture } from './rate-mixture';
import { scaleMixture } from './scale-mixture';
import { skewT } from './skew-t';
import { stochasticEm } from './stochastic-em';
import { trees } from './trees';
import { truncated } from './truncated';
import { variational } from './variational';

export const METHODS = [
  neural,
  pairwise,
  bayes,
  blocks,
  truncated,
  abc,
  em,
  movingMaxima,
  fullBayes,
  stochasticEm,
  variational,
  trees,
  angular,
  fullCensored,
  locationScale,
  scaleMixture,
  skewT,
  rateMixture,
] as const;

export type MethodId = (typeof METHODS)[number]['id'];
export const METHOD_IDS = METHODS.map(({ id }) => id);
export const DEFAULT_METHOD: Method = METHODS[0];

export const findMethod = (id: string): Method | undefined =>
  METHODS.find((method) => method.id === id);

export function methodNamed(id: string): Method {
  requireAmong('The method', id, METHOD_IDS, 'method');
  return findMethod(id) ?? DEFAULT_METHOD;
}

/** The methods that have an option of this name. */
export const takersOf = (option: string): Method[] =>
  METHODS.filter(({ options }) => Object.hasOwn(options, option));

export const titleOf = (method: Method, options: OptionValues): string =>
  method.title?.(options) ?? method.name;

/** Those that predict at new places. The first is the quickest. */
export const PREDICTORS: Method[] = METHODS.filter(({ predicts }) => predicts);
