import { defineMethod } from '../method';
import type { OptionSchema, OptionsOf } from '../options';
import { DRAWS_OPTION, PREDICT_OPTIONS, PREDICTOR } from '../predict-options';
import { USUAL_REGIMES } from './names';

const options = {
  regimes: {
    type: 'whole',
    range: [1, 20],
    otherwise: `${USUAL_REGIMES[0]}, or fewer if the chains group the days differently`,
    label: 'Most regimes',
    subject: 'The number of regimes',
    placeholder: 'count',
    help: 'the most regimes that the days are grouped into',
  },
  inTime: {
    type: 'choice',
    choices: { independent: 'independent', autoregressive: 'each follows the last' },
    default: 'independent',
    label: 'Days',
    subject: 'The dependence in time',
    placeholder: 'kind',
    help: 'whether each day’s level and spread follow the last’s',
  },
  ...PREDICT_OPTIONS,
  draws: DRAWS_OPTION,
} satisfies OptionSchema;

export type SkewTOptions = OptionsOf<typeof options>;

export const skewT = defineMethod({
  id: 'skew-t',
  name: 'Skew-t mixture',
  ...PREDICTOR,
  question:
    'What are both ordinary and extreme days like between the gauges, where days come in several kinds?',
  references: [
    'Hazra, A., Reich, B. J., Shaby, B. A. and Staicu, A.-M. (2020). A semiparametric spatiotemporal Bayesian model for the bulk and extremes of the Fosberg Fire Weather Index. Manuscript.',
  ],
  options,
  describe: ({ draws, regimes = USUAL_REGIMES[0] }) =>
    `at least ${draws} draws from the posterior of a mixture of up to ${regimes} skew-t processes (Hazra et al. 2020)`,
  load: () => import('./run'),
});
