/** Levels and risks in sentences that could go into a report. */
import type { AreaRisk, AreaSummary, Count, Frequency } from './risk';
import type { IntervalEstimate } from './row';

const english = (value: number, options: Intl.NumberFormatOptions): string =>
  value.toLocaleString('en', options).replace('-', '−');

export const roughly = (value: number): string => english(value, { maximumSignificantDigits: 2 });

/** To the digits that its interval supports, which a temperature in kelvin needs more of. */
export function measured(
  value: number,
  { lower, upper }: Omit<IntervalEstimate, 'estimate'>,
): string {
  const decimals = Math.min(10, Math.max(0, 1 - Math.floor(Math.log10(upper - lower || 1))));
  return english(value, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

export const withUnits = (text: string, units: string): string =>
  ['', '1'].includes(units) ? text : `${text} ${units}`;

export const levelText = (level: IntervalEstimate, units: string): string =>
  `${withUnits(measured(level.estimate, level), units)} (95% interval ${measured(level.lower, level)} to ${measured(level.upper, level)})`;

/** As in "50-year". */
export const periodName = (period: number, unit: AreaRisk['unit']): string =>
  `${english(period, {})}-${unit.slice(0, -1)}`;

const LONGEST = 1e6;

/** The return period of a yearly rate, as a return level has it. */
export const periodText = (rate: number): string =>
  rate < 1 / LONGEST ? 'over a million' : roughly(-1 / Math.expm1(-rate));

const isCommon = (rate: number): boolean => rate >= 0.5;

export const rateText = (rate: number, unit: AreaRisk['unit']): string =>
  isCommon(rate)
    ? `${roughly(rate)} times a ${unit.slice(0, -1)}`
    : `once in ${periodText(rate)} ${unit}`;

export const boundsText = ({ estimate, lower, upper }: IntervalEstimate): string =>
  isCommon(estimate)
    ? `${roughly(lower)} to ${roughly(upper)}`
    : `${periodText(upper)} to ${periodText(lower)}`;

export function countText({ events, years }: Count, unit: AreaRisk['unit']): string {
  const length = years < 10 ? roughly(years) : english(Math.round(years), {});
  return `${events} in ${length} ${length === '1' ? unit.slice(0, -1) : unit}`;
}

function frequencyText(frequency: Frequency, unit: AreaRisk['unit']): string {
  const { estimate, counted } = frequency;
  const fitted =
    estimate > 0
      ? `about ${rateText(estimate, unit)} (95% interval ${boundsText(frequency)})`
      : 'too seldom to be simulated';
  return `${fitted}${counted ? `; the record has ${countText(counted, unit)}` : ''}.`;
}

/** `sign` is −1 for low extremes. */
export function statementsOf(risk: Omit<AreaRisk, 'statements'>, sign: number): string[] {
  const { area, other, share, period, value, unit, units, hit, mean, together } = risk;
  const nameOf = ({ name, sites }: AreaSummary, usual: string): string =>
    name ?? `the ${usual}${sites === 1 ? 'place' : 'area'}`;
  const [name, several] = [nameOf(area, ''), area.sites > 1];
  const level =
    value === undefined
      ? `its own ${periodName(period, unit)} level`
      : withUnits(english(value, { maximumSignificantDigits: 6 }), units);
  const subject = !several
    ? `The value at ${name}`
    : share === 1
      ? `All of ${name}`
      : `At least ${Math.round(100 * share)}% of ${name}`;
  const factor = several && mean.reduction;
  return [
    `${subject} ${sign > 0 ? 'exceeds' : 'falls below'} ${level}${several ? ' at the same time,' : ''} ${frequencyText(hit, unit)}`,
    `The ${periodName(period, unit)} ${sign > 0 ? 'level' : 'low'} ${several ? 'of the mean over' : 'at'} ${name} is ${levelText(mean, units)}${
      factor
        ? `, an areal reduction factor of ${factor.estimate.toFixed(2)} (${factor.lower.toFixed(2)} to ${factor.upper.toFixed(2)})`
        : ''
    }.`,
    ...(other && together
      ? [
          `Both ${name} and ${nameOf(other, 'second ')} are hit at the same time, ${frequencyText(together, unit)}`,
        ]
      : []),
  ];
}
