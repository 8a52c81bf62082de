/** The gamma–gamma rate mixture (Yadav, Huser and Opitz 2022), from gauges to members. */
import type { Fitting } from '../../prediction/fitting';
import type { Gauges } from '../../prediction/gauges';
import type { FitRequest } from '../method';
import { noisyFitting, noisyModel } from '../predict-noisy';
import { RANGE, startingAt } from '../predict-starts';
import type { RateMixtureOptions } from './index';
import { familyOf } from './model';
import { USUAL_LEVEL } from './names';

const [FIRST, SHAPE] = [
  { id: 'beta1', title: 'Shape β₁ of the noise', decimals: 2, low: 0.5, high: 200, log: true },
  { id: 'shape', title: 'Tail index ξ', decimals: 3, low: 0.01, high: 0.9 },
];

export const GAMMA_GAMMA = noisyModel('rate-mixture', {
  model: 'gamma-gamma',
  name: 'the gamma–gamma rate mixture',
  usualLevel: USUAL_LEVEL,
  familyOf,
  // Only the rate is shared between places, so a chain that starts with much noise can stick where all is noise.
  parametersFrom: ({ range }, shape) => [
    startingAt(FIRST, 20),
    startingAt(SHAPE, Math.max(shape, 0.2)),
    startingAt(RANGE, range),
  ],
});

export const tasks = [GAMMA_GAMMA.task];

export const onGauges = (
  record: Gauges,
  request: FitRequest<RateMixtureOptions>,
): Promise<Fitting> => noisyFitting(GAMMA_GAMMA, record, request);
