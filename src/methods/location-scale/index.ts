import { defineMethod } from '../method';
import type { OptionSchema, OptionsOf } from '../options';
import { PREDICT_OPTIONS, PREDICTOR, thresholdOption } from '../predict-options';
import { MIXTURE_NAMES } from './names';

const options = {
  model: {
    type: 'choice',
    choices: MIXTURE_NAMES,
    otherwise: 'all nine, and the one nearest the counted χ is used',
    label: 'Mixture',
    subject: 'The model',
    placeholder: 'id',
    help: 'the laws of each field’s location and scale',
  },
  tau: thresholdOption('the level that leaves √n of n values'),
  ...PREDICT_OPTIONS,
  bootstrap: {
    type: 'whole',
    range: [10, 1000],
    default: 12,
    label: 'Resamples',
    subject: 'The number of resamples',
    placeholder: 'resamples',
    help: 'simulated records behind the parameters’ intervals',
  },
} satisfies OptionSchema;

export type LocationScaleOptions = OptionsOf<typeof options>;

export const locationScale = defineMethod({
  id: 'location-scale',
  name: 'Location–scale mixtures',
  ...PREDICTOR,
  question:
    'What happens between the gauges? Start here: it takes seconds, and its margins use the whole record.',
  references: [
    'Dell’Oro, L., Gaetan, C. and Opitz, T. (n.d.). Continuous mixtures of Gaussian processes as models for spatial extremes. Preprint.',
  ],
  options,
  describe: ({ bootstrap }) =>
    `restricted likelihood and the Cramér–von Mises distance of the fields’ means (Dell’Oro et al. n.d.), with ${bootstrap} parametric resamples`,
  load: () => import('./run'),
});
