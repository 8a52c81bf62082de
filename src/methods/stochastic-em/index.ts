import { JOINT_MODELS } from '../../multivariate/names';
import {
  FREEDOM_OPTION,
  MARGINS_OPTION,
  MAXIMA_OPTIONS,
  modelOption,
  MOST_SITES,
} from '../joint-options';
import { defineMethod } from '../method';
import type { OptionSchema, OptionsOf } from '../options';
import { USUAL_DRAWS } from './draws';

/** The variational method takes these too. */
export const FULL_LIKELIHOOD_OPTIONS = {
  model: modelOption('logistic', 'brown-resnick', 'extremal-t'),
  freedom: FREEDOM_OPTION,
  margins: MARGINS_OPTION,
  ...MAXIMA_OPTIONS,
  iterations: {
    type: 'whole',
    range: [8, 1000],
    default: 14,
    label: 'Iterations',
    subject: 'The number of iterations',
    placeholder: 'count',
    help: 'iterations, of which the last half are averaged',
  },
  draws: {
    type: 'whole',
    range: [10, 2000],
    otherwise: `${USUAL_DRAWS}, or more for a small logistic sample`,
    label: 'Partitions drawn',
    subject: 'The number of partitions',
    placeholder: 'count',
    help: 'partitions drawn for each maximum in an iteration',
  },
  bootstrap: {
    type: 'whole',
    range: [40, 10000],
    default: 1000,
    label: 'Resamples',
    subject: 'The number of resamples',
    placeholder: 'resamples',
    help: 'resamples behind the intervals',
  },
} satisfies OptionSchema;

export type StochasticEmOptions = OptionsOf<typeof FULL_LIKELIHOOD_OPTIONS>;

export const stochasticEm = defineMethod({
  id: 'stochastic-em',
  name: 'Stochastic EM',
  topic: 'together',
  question: 'What fit makes the maxima at a few sites likeliest, and which sites shared an event?',
  references: [
    'Huser, R., Dombry, C., Ribatet, M. and Genton, M. G. (2019). Full likelihood inference for max-stable data. Stat 8. doi:10.1002/sta4.218.',
  ],
  layouts: ['grid', 'stations'],
  joint: { sites: [2, MOST_SITES], fewestRows: 10 },
  models: [],
  honours: [],
  options: FULL_LIKELIHOOD_OPTIONS,
  title: ({ model }) => `Stochastic EM, ${JOINT_MODELS[model].name}`,
  describe: ({ draws = USUAL_DRAWS }) =>
    `maximum likelihood, through stochastic EM (Huser et al. 2019) with at least ${draws} partitions of the sites for each maximum`,
  load: () => import('./run'),
});
