/** The check on a prior that a file supplies. */
import { z } from '../data/schema';
import { MAX_ANISOTROPY, type Prior } from './prior';

export const bounds = z.tuple([z.number().min(0), z.number()]).refine(([low, high]) => low <= high);

export const priorSchema: z.ZodType<Prior> = z.object({
  range: bounds.refine(([low]) => low > 0),
  rangeScale: z.enum(['linear', 'log']),
  kappa: bounds.refine(([low]) => low > 0),
  delta: bounds.refine(([, high]) => high <= 1).optional(),
  anisotropy: z.number().min(0).max(MAX_ANISOTROPY).optional(),
  nuggetSd: z.number().min(0).max(1).optional(),
});
