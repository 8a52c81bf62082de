/** What the methods that predict at new places have in common. */
import type { Bounds } from '../processes/prior';
import type { NumberOption, OptionSchema } from './options';

/** The fewest and most stations. */
export const GAUGE_LIMITS: Bounds = [10, 200];

export const PREDICT_OPTIONS = {
  covariates: {
    type: 'names',
    otherwise: 'none',
    label: 'Covariates',
    subject: 'The covariates',
    placeholder: 'columns',
    help: 'columns of the table of sites that the margins may follow, such as elevation',
  },
  fields: {
    type: 'whole',
    range: [30, 2000],
    default: 200,
    label: 'Fields to fit',
    subject: 'The number of fields',
    placeholder: 'count',
    help: 'the most fields that are fitted, spread evenly over a longer record',
  },
} satisfies OptionSchema;

export const DRAWS_OPTION = {
  type: 'whole',
  range: [300, 1e5],
  default: 400,
  label: 'Draws',
  subject: 'The number of draws',
  placeholder: 'count',
  help: 'over four chains, which run on if they have not converged',
} satisfies NumberOption;

export const thresholdOption = (usual: number | string): NumberOption & { otherwise: string } => ({
  type: 'number',
  range: [0.5, 0.99],
  otherwise: `${usual}, or above the dry days`,
  label: 'Threshold’s quantile',
  subject: 'The censoring level τ',
  placeholder: 'level',
  help: 'the quantile that is each station’s threshold',
});

export const PREDICTOR = {
  topic: 'ungauged',
  layouts: ['stations'],
  predicts: true,
  models: [],
  honours: [],
} as const;
