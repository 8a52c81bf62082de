import { TRAINED_MODELS } from '../../estimator/catalogue';
import { defineMethod, OPTIONAL_SETTINGS } from '../method';
import type { NumberOption, OptionsOf } from '../options';

export const RESAMPLES = {
  type: 'whole',
  range: [40, 10000],
  bare: 1000,
  label: 'Resamples',
  subject: 'The number of resamples',
  placeholder: 'resamples',
  help: 'give bootstrap intervals instead',
  otherwise: 'none',
} satisfies NumberOption;

const options = { bootstrap: RESAMPLES };

export type NeuralOptions = OptionsOf<typeof options>;

export const neural = defineMethod({
  id: 'neural',
  name: 'Neural',
  topic: 'reach',
  question: 'How far do extremes reach, and does the model hold? Start here: it is instant.',
  references: [
    'Richards, J., Sainsbury-Dale, M., Zammit-Mangion, A. and Huser, R. (2024). Neural Bayes estimators for censored inference with peaks-over-threshold models. Journal of Machine Learning Research 25(390), 1–49.',
  ],
  layouts: ['grid', 'stations'],
  models: TRAINED_MODELS,
  honours: OPTIONAL_SETTINGS,
  options,
  title: ({ bootstrap }) => (bootstrap ? 'Bootstrap' : 'Neural'),
  describe: ({ bootstrap }) =>
    `a censored neural Bayes estimator of the posterior median (Richards et al. 2024)${bootstrap ? `, with ${bootstrap} bootstrap resamples of the fields` : ''}`,
  load: () => import('./run'),
});
