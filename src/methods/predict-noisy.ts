/** How both censored mixtures are fitted: from site-wise margins and the neural fit, by the sampler of prediction/noisy. */
import { pauseIn } from '../jobs/checkpoint';
import type { Parameter } from '../multivariate/model';
import { chainFitting, type Fitting, type Hierarchy } from '../prediction/fitting';
import { type Gauges, spreadDays, untied } from '../prediction/gauges';
import { noisyStart, type NoisyState, noisyStep } from '../prediction/noisy/chain';
import type { Family, Problem } from '../prediction/noisy/model';
import { memberFor, problemOf } from '../prediction/noisy/record';
import { recordMargins } from '../prediction/site-margins';
import { type ChainTask, chainTask } from '../sampling/chains';
import type { FitRequest } from './method';
import { neuralStart, type Start, thresholdLevel } from './predict-starts';

export interface NoisyModel extends Pick<
  Hierarchy<NoisyState, Problem>,
  'model' | 'name' | 'findings'
> {
  usualLevel: number;
  /** They start from the neural fit, and from the shape of the gauges' own tails. */
  parametersFrom: (start: Start, shape: number) => Parameter[];
  familyOf: (problem: Pick<Problem, 'tau' | 'parameters'>) => Family;
  task: ChainTask<NoisyState, Problem>;
}

/** `method` is the id by which other threads find the task. */
export const noisyModel = (method: string, model: Omit<NoisyModel, 'task'>): NoisyModel => ({
  ...model,
  task: chainTask(`${method}.${model.model}`, (state: NoisyState, problem: Problem) =>
    noisyStep(state, problem, model.familyOf(problem)),
  ),
});

export async function noisyFitting(
  { usualLevel, parametersFrom, familyOf, findings, ...named }: NoisyModel,
  rounded: Gauges,
  request: FitRequest<{ tau?: number; fields: number }>,
): Promise<Fitting> {
  const { options, seed, checkpoint } = request;
  const pause = pauseIn(checkpoint, 'Starting');
  const record = await untied(rounded, seed, pause);
  const [tau, days] = [
    thresholdLevel(record, usualLevel, options.tau),
    spreadDays(record, options.fields),
  ];
  const margins = await recordMargins(record, tau, seed, pause);
  const parameters = parametersFrom(await neuralStart(record, request), margins.estimate.shape);
  const problem = problemOf(record, days, margins, parameters);
  return chainFitting(
    {
      ...{ ...named, days, gauges: record, shared: problem },
      start: (random) => noisyStart(problem, random),
      memberOf: memberFor(record, margins, problem, familyOf(problem)),
      reported: parameters.map((parameter, k) => ({
        ...parameter,
        of: (draw) => draw[k] * (parameter.units === 'distance' ? record.span : 1),
      })),
      findings(draws, row) {
        const found = findings?.(draws, row);
        return { ...found, output: { tau, ...found?.output } };
      },
    },
    seed,
  );
}
