/** The check on `TableOptions` that come from outside. */
import { z } from '../schema';
import { ACROSS } from './options';

const headings = z.array(z.string());
const siteRoles = { site: z.string(), x: z.string(), y: z.string() };
const line = z.number().int().min(0);

export const TABLE_OPTION_SCHEMAS = {
  columns: z
    .object({
      time: headings,
      ...siteRoles,
      variable: z.string(),
      values: headings,
      ignore: headings,
    })
    .partial(),
  across: z.enum(ACROSS),
  headingLine: line,
  separator: z.string(),
  dateOrder: z.enum(['dmy', 'mdy']),
  decimal: z.enum(['point', 'comma']),
  layout: z.enum(['grid', 'stations']),
  sheet: z.string(),
  encoding: z.string(),
  siteTable: z.string(),
  siteColumns: z.object(siteRoles).partial(),
  siteHeadingLine: line,
  siteSeparator: z.string(),
};
