/** The check on `TableOptions` that come from outside. */
import { z } from '../schema';

export const TABLE_OPTION_SCHEMAS = {
  columns: z
    .object({ time: z.array(z.string()), site: z.string(), x: z.string(), y: z.string() })
    .partial(),
  dateOrder: z.enum(['dmy', 'mdy']),
  decimal: z.enum(['point', 'comma']),
  layout: z.enum(['grid', 'stations']),
  sheet: z.string(),
  encoding: z.string(),
};
