/** Which columns of a map are exported, in which order, and what they are called in full. */
import { CLASSIFIED_MODELS } from '../../estimator/classes';
import type { MapAnalysis } from '../../results/analysis';
import {
  EMPIRICAL_CHI,
  isParameter,
  isQuantity,
  quantitiesUnder,
  QUANTITY,
} from '../../results/quantities';
import { type Column, GAP_COLUMNS } from '../../results/row';

/** The parameters and χ, then the rest. Programs may count on their places, so `newer` ones go after all else in a file. */
export function columnsOf({
  map,
  prior,
}: MapAnalysis): Record<'main' | 'more' | 'newer', Column[]> {
  const quantities = quantitiesUnder(prior).filter((id) => id !== 'reach');
  const main: Column[] = [...quantities.filter(isParameter), 'chi', 'chi_empirical'];
  const checks: Column[] = [
    'p_dependent',
    'effective_fields',
    ...CLASSIFIED_MODELS.map((id) => `p_${id}` as const),
    'misfit_p',
  ];
  const more: Column[] = [
    ...quantities.filter((name) => !main.includes(name)),
    ...quantities.flatMap((name) => [`${name}_lower`, `${name}_upper`] as const),
    ...checks.filter((name) => map.columns[name]),
  ];
  const newer: Column[] = ['reach', 'reach_lower', 'reach_upper', ...GAP_COLUMNS];
  return { main, more, newer: newer.filter((name) => map.columns[name]) };
}

const MEANINGS: Record<string, string | undefined> = {
  chi_empirical: EMPIRICAL_CHI.meaning,
  p_dependent: 'posterior probability of asymptotic dependence',
  effective_fields: 'effective number of independent fields',
  misfit_p: 'p-value of the misfit check',
  gap: 'fitted less counted chi where they differ most clearly, beyond the noise',
  gap_noise: 'allowance for noise in that count',
  gap_level: 'level of that count',
  gap_distance: 'distance of that count',
  gap_rarest: 'highest level that was checked',
};

export function describeColumn(
  name: Column,
  distanceUnit: string,
): { meaning: string; units: string } {
  const [, base = name, end] = /^(.*)_(lower|upper)$/.exec(name) ?? [];
  const quantity = isQuantity(base) ? QUANTITY[base] : undefined;
  const meaning =
    quantity?.meaning ?? MEANINGS[base] ?? `probability of the ${name.slice(2)} model`;
  return {
    meaning: end ? `${end} 95% bound of the ${meaning}` : meaning,
    units:
      quantity?.units === 'distance' || name === 'gap_distance'
        ? distanceUnit
        : (quantity?.units ?? '1'),
  };
}
