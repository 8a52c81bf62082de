import { defineMethod } from '../method';
import type { OptionSchema, OptionsOf } from '../options';
import { DRAWS_OPTION, PREDICT_OPTIONS, PREDICTOR, thresholdOption } from '../predict-options';
import { SCALE_MODELS, USUAL_LEVEL } from './names';

const options = {
  model: {
    type: 'choice',
    choices: SCALE_MODELS,
    default: 'huser-wadsworth',
    label: 'Law of the scale',
    subject: 'The model',
    placeholder: 'id',
    help: 'the law of each field’s random scale',
  },
  tau: thresholdOption(USUAL_LEVEL),
  ...PREDICT_OPTIONS,
  draws: DRAWS_OPTION,
} satisfies OptionSchema;

export type ScaleMixtureOptions = OptionsOf<typeof options>;

export const scaleMixture = defineMethod({
  id: 'scale-mixture',
  name: 'Scale mixture',
  ...PREDICTOR,
  question: 'How large do extremes get between the gauges, and do the rarest stay widespread?',
  references: [
    'Zhang, L., Shaby, B. A. and Wadsworth, J. L. (2020). Hierarchical transformed scale mixtures for flexible modeling of spatial extremes on datasets with many locations. Manuscript.',
  ],
  options,
  title: ({ model }) => `Scale mixture, ${SCALE_MODELS[model]}`,
  describe: ({ draws }) =>
    `at least ${draws} draws from the posterior of a censored scale mixture with a nugget (Zhang et al. 2020)`,
  load: () => import('./run'),
});
