/** What real records have besides their dependence. Fields are on unit exponential margins. */
import { cellCount, type Fields } from '../data/fields';
import { quickLog } from '../math/interpolate';
import type { Random } from '../math/random';

/** A lag-one correlation, for a memory of a little over one step to sixty. */
export const drawPersistence = (random: Random): number =>
  1 - 1 / (1.2 * 50 ** (random.uniform() ** 1.5));

/** As by an instrument whose steps grow with the value, or by one with even steps. */
export function withTies(fields: Fields, random: Random): Fields {
  const [step, even] = [random.logUniform(0.02, 0.4), random.uniform() < 0.5];
  const values = fields.values.slice();
  for (let i = 0; i < values.length; i++)
    values[i] = Math.round((even ? values[i] : quickLog(Math.max(0, values[i]) + 0.3)) / step);
  return { ...fields, values };
}

/** Each site is wet about as often as it exceeds the level τ, so some thresholds fall among dry days. */
export function withDryDays(fields: Fields, tau: number, random: Random): Fields {
  const [cells, usual] = [cellCount(fields), -Math.log1p(-tau) + random.uniform(-0.7, 0.3)];
  const spread = random.uniform(0, 0.3);
  const floors = Float32Array.from({ length: cells }, () => usual + spread * random.normal());
  const values = fields.values.slice();
  for (let at = 0; at < values.length; at += cells)
    for (let site = 0; site < cells; site++)
      values[at + site] = Math.max(floors[site], values[at + site]);
  return { ...fields, values };
}

/** Ties, dry days, both or neither. */
export function asMeasured(fields: Fields, tau: number, random: Random): Fields {
  const wet = tau > 0 && random.uniform() < 0.15 ? withDryDays(fields, tau, random) : fields;
  return random.uniform() < 0.3 ? withTies(wet, random) : wet;
}
