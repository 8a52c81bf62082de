/** Which columns of a map are exported, in which order, and what they are called in full. */
import { MAPPABLE_MODELS } from '../../estimator/classes';
import type { MapAnalysis } from '../../results/analysis';
import { quantitiesUnder } from '../../results/reporter';
import { type Column, PARAMETERS, type Quantity } from '../../results/results';

/** The parameters and χ, then everything else. */
export function columnsOf({ map, prior }: MapAnalysis): { main: Column[]; more: Column[] } {
  const quantities = quantitiesUnder(prior);
  const isParameter = (name: Quantity): boolean =>
    PARAMETERS.some((parameter) => parameter === name);
  const main: Column[] = [...quantities.filter(isParameter), 'chi', 'chi_empirical'];
  const checks: Column[] = [
    'p_dependent',
    'effective_fields',
    ...MAPPABLE_MODELS.map((id) => `p_${id}` as const),
    'misfit_p',
  ];
  const more: Column[] = [
    ...quantities.filter((name) => !main.includes(name)),
    ...quantities.flatMap((name) => [`${name}_lower`, `${name}_upper`] as const),
    ...checks.filter((name) => map.columns[name]),
  ];
  return { main, more };
}

const MEANINGS: Record<string, string | undefined> = {
  lambda: 'range along the direction -omega',
  kappa: 'smoothness',
  delta: 'weight of the field-wide factor',
  alpha: 'range at right angles to that of lambda, as a multiple of it',
  omega: 'rotation of the range ellipse',
  nugget: 'share of the variance that is independent between cells',
  range: 'geometric mean range',
  chi: 'fitted chance of a joint exceedance at the lag and level',
  chi_empirical: 'empirical chance of a joint exceedance at the lag and level',
  chi_limit: 'limit of chi as the level tends to 1',
  p_dependent: 'posterior probability of asymptotic dependence',
  effective_fields: 'effective number of independent fields',
  misfit_p: 'p-value of the misfit check',
};

export function describeColumn(
  name: Column,
  distanceUnit: string,
): { meaning: string; units: string } {
  const [, base = name, end] = /^(.*)_(lower|upper)$/.exec(name) ?? [];
  const meaning = MEANINGS[base] ?? `probability of the ${name.slice(2)} model`;
  return {
    meaning: end ? `${end} 95% bound of the ${meaning}` : meaning,
    units: base === 'lambda' || base === 'range' ? distanceUnit : base === 'omega' ? 'radian' : '1',
  };
}
