import { defineMethod } from '../method';
import type { OptionSchema, OptionsOf } from '../options';
import { DRAWS_OPTION, PREDICT_OPTIONS, PREDICTOR, thresholdOption } from '../predict-options';
import { USUAL_LEVEL } from './names';

const options = {
  tau: thresholdOption(USUAL_LEVEL),
  ...PREDICT_OPTIONS,
  draws: DRAWS_OPTION,
} satisfies OptionSchema;

export type RateMixtureOptions = OptionsOf<typeof options>;

export const rateMixture = defineMethod({
  id: 'rate-mixture',
  name: 'Rate mixture',
  ...PREDICTOR,
  question: 'How heavy does rain get between the gauges, given their elevation or the like?',
  references: [
    'Yadav, R., Huser, R. and Opitz, T. (2022). Spatial hierarchical modeling of threshold exceedances using rate mixtures. Manuscript.',
  ],
  options,
  describe: ({ draws }) =>
    `at least ${draws} draws from the posterior of a censored gamma–gamma rate mixture (Yadav et al. 2022)`,
  load: () => import('./run'),
});
