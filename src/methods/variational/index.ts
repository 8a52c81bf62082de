import { JOINT_MODELS } from '../../multivariate/names';
import { defineMethod } from '../method';
import type { OptionSchema, OptionsOf } from '../options';
import { FULL_LIKELIHOOD_OPTIONS, stochasticEm } from '../stochastic-em';

const options = {
  ...FULL_LIKELIHOOD_OPTIONS,
  iterations: { ...FULL_LIKELIHOOD_OPTIONS.iterations, range: [100, 100000], default: 200 },
  draws: { ...FULL_LIKELIHOOD_OPTIONS.draws, otherwise: undefined, default: 25 },
  batch: {
    type: 'whole',
    range: [2, 10000],
    otherwise: 'a tenth of the maxima, and at least 10',
    label: 'Maxima per step',
    subject: 'The size of a mini-batch',
    placeholder: 'count',
    help: 'maxima in each mini-batch',
  },
} satisfies OptionSchema;

export type VariationalOptions = OptionsOf<typeof options>;

export const variational = defineMethod({
  id: 'variational',
  name: 'Variational inference',
  topic: 'together',
  question:
    'Do gradient steps on a lower bound of the likelihood give the same fit at a few sites?',
  references: [
    'Andersson, P. and Engberg, A. (n.d.). Variational inference for max-stable processes. Preprint.',
  ],
  layouts: ['grid', 'stations'],
  joint: stochasticEm.joint,
  models: [],
  honours: [],
  options,
  title: ({ model }) => `Variational, ${JOINT_MODELS[model].name}`,
  describe: ({ draws }) =>
    `maximising an importance-weighted lower bound on the full likelihood (Andersson and Engberg n.d.), with at least ${draws} partitions of the sites for each maximum`,
  load: () => import('./run'),
});
