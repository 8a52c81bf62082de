/** Advice as the command line and the library report it. */
import { sitesOf, type Layout } from '../data/dataset';
import type { DataOptions } from '../data/options';
import { CUSTOM } from '../estimator/catalogue';
import { type Limits, LIMITS, STATION_LIMITS } from '../estimator/limits';
import { networksFor } from '../neural/loading';
import type { Change, Remedy } from '../results/advice';
import type { Settings } from '../results/settings';
import { worded } from '../results/status';
import type { Context } from './analyser';
import type { Data } from './data';

export interface AdviceReport {
  message: string;
  /** Options for `open`, or for `fit` and `map`, that follow it. */
  open?: DataOptions;
  settings?: Change;
}

/** Those of the networks, which is where advice must stay. */
export async function limitsFor(
  { dataset }: Data,
  settings: Settings,
  { weights, estimator }: Context,
): Promise<Limits> {
  const { kind } = sitesOf(dataset);
  if (settings.prior === CUSTOM)
    return (await networksFor(weights, kind, settings, estimator)).estimator.serves;
  return kind === 'grid' ? LIMITS[settings.prior] : STATION_LIMITS;
}

export const reportRemedies = (layout: Layout, remedies: Remedy[]): AdviceReport[] =>
  remedies.map(({ message, change }) => ({ message: worded(layout)(message), settings: change }));

export const reportAdvice = ({ dataset, advice }: Data, remedies: Remedy[]): AdviceReport[] => [
  ...advice.map(({ message, remedies: [best] }) => ({ message, open: best.fix })),
  ...reportRemedies(dataset, remedies),
];
