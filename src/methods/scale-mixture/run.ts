/** The censored scale mixture with a nugget (Zhang, Shaby and Wadsworth 2020), from gauges to members. */
import { mean } from '../../math/summary';
import type { Parameter } from '../../multivariate/model';
import type { Fitting } from '../../prediction/fitting';
import type { Gauges } from '../../prediction/gauges';
import type { FitRequest } from '../method';
import { noisyFitting, type NoisyModel, noisyModel } from '../predict-noisy';
import { RANGE, SMOOTHNESS, type Start, startingAt } from '../predict-starts';
import type { ScaleMixtureOptions } from './index';
import { familyOf } from './model';
import { SCALE_MODELS, type ScaleModel, USUAL_LEVEL } from './names';

const [DELTA, BETA, NOISE, SHAPE] = [
  { id: 'delta', title: 'Tail weight δ', decimals: 2, low: 0.05, high: 0.9 },
  { id: 'beta', title: 'Tail lightness β', decimals: 2, low: 0.05, high: 4 },
  { id: 'noise', title: 'Noise', decimals: 3, low: 0.01, high: 2 },
  { id: 'shape', title: 'Tail shape ξ', decimals: 3, low: -0.5, high: 0.5 },
];

const modelOf = (
  model: ScaleModel,
  weightFrom: (start: Start) => Parameter,
  findings?: NoisyModel['findings'],
): NoisyModel =>
  noisyModel('scale-mixture', {
    model,
    name: `the ${SCALE_MODELS[model]} scale mixture`,
    usualLevel: USUAL_LEVEL,
    familyOf: (problem) => familyOf(model, problem),
    parametersFrom: (start, shape) => [
      weightFrom(start),
      startingAt(NOISE, 0.2),
      startingAt(RANGE, start.range),
      startingAt(SMOOTHNESS, Math.min(start.kappa, 0.5)),
      // No value lies beyond the end of a tail that has none.
      startingAt(SHAPE, Math.max(shape, 0.2)),
    ],
    findings,
  });

const tailClass: NoisyModel['findings'] = (draws, row) => {
  if (Number.isNaN(row.delta)) return {};
  const pDependent = mean(draws.map(([delta]) => Number(delta > 0.5)));
  return {
    output: { pDependent },
    parts: [
      {
        ...{ kind: 'table', id: 'tail-class', title: 'Do the rarest extremes stay widespread?' },
        columns: [
          { id: 'class', title: 'Tail class' },
          { id: 'probability', title: 'Posterior probability', decimals: 2 },
        ],
        rows: [
          ['Yes: asymptotically dependent, δ > ½', pDependent],
          ['No: asymptotically independent', 1 - pDependent],
        ],
      },
    ],
  };
};

export const MODELS: Record<ScaleModel, NoisyModel> = {
  'huser-wadsworth': modelOf('huser-wadsworth', ({ delta }) => startingAt(DELTA, delta), tailClass),
  'huser-opitz-thibaud': modelOf('huser-opitz-thibaud', () => startingAt(BETA, 1)),
};

export const tasks = Object.values(MODELS).map(({ task }) => task);

export const onGauges = (
  record: Gauges,
  request: FitRequest<ScaleMixtureOptions>,
): Promise<Fitting> => noisyFitting(MODELS[request.options.model], record, request);
