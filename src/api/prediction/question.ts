/** What is asked of each place: a quantile, a return level, a chance or one day's value. */
import { flagOf, Refusal, requireBetween } from '../../data/refusal';
import type { Margin } from '../../prediction/member';
import { DEFAULT_QUANTILE, type Target, TARGET_NAMES } from '../../results/prediction';
import { periodName, withUnits } from '../../results/statements';
import type { Data } from '../data';
import { signOf } from '../levels';
import type { Network } from './network';

/** On the upper tail. A low extreme has had its sign turned, and gets it back at the end. */
export interface Question {
  title: string;
  units: string;
  /** Whether the answer is in the data's units, and so has a sign. */
  signed: boolean;
  day?: number;
  of?: (margin: Margin) => number;
  /** What an area must pass, by its margin or by a gauge's record, and in words. */
  level?: { of: (margin: Pick<Margin, 'quantile'>) => number; text: string };
  notes: string[];
}

function dayIn(times: string[], wanted: string): number {
  const dated = times.findIndex(
    (time) => time === wanted || time.startsWith(`${wanted}T`) || time === `step ${wanted}`,
  );
  const day = dated >= 0 ? dated : /^\d+$/.test(wanted) ? Number(wanted) - 1 : -1;
  if (day >= 0 && day < times.length) return day;
  throw new Refusal(
    `The record has no step ${wanted}: it runs from ${times[0]} to ${times.at(-1)} (--day).`,
  );
}

export function questionOf(data: Data, { times, timeline }: Network, target: Target): Question {
  const given = TARGET_NAMES.filter((name) => target[name] !== undefined);
  if (given.length > 1)
    throw new Refusal(
      `One thing is predicted at a time, so leave out ${flagOf(given[0])} or ${flagOf(given[1])}.`,
    );
  const [{ units }, sign, { period, value, day }] = [data.dataset.variable, signOf(data), target];
  if (day !== undefined) {
    const step = dayIn(times, day);
    return { title: `Value on ${times[step]}`, units, signed: true, day: step, notes: [] };
  }
  if (value !== undefined) {
    requireBetween('The value', value, -1e30, 1e30, 'value');
    const text = withUnits(String(value), units);
    return {
      ...{
        title: `Chance of ${sign > 0 ? 'over' : 'under'} ${text} in one step`,
        units: '',
        signed: false,
        notes: [],
      },
      of: ({ survival }) => survival(sign * value),
      level: { of: () => sign * value, text },
    };
  }
  const { quantile: asked = DEFAULT_QUANTILE } = target;
  if (period === undefined) requireBetween('The quantile', asked, 0.01, 0.999999, 'quantile');
  else requireBetween('The return period', period, 1.1, 1e4, 'period');
  const level = period === undefined ? asked : (1 - 1 / period) ** (1 / timeline.perYear);
  const title =
    period === undefined
      ? `${sign > 0 ? asked : Number((1 - asked).toPrecision(6))} quantile`
      : `${periodName(period, timeline.unit)} level`;
  const of = (margin: Pick<Margin, 'quantile'>): number => margin.quantile(level);
  const notes = [
    period !== undefined &&
      timeline.perYear > 1 &&
      'A return level here takes the steps to be independent, which makes it too extreme where they come in spells.',
    (1 - level) * times.length < 1 &&
      'This is rarer than the record reaches, so it rests on the model’s tail.',
  ].filter((note) => note !== false);
  return { title, units, signed: true, of, level: { of, text: `its own ${title}` }, notes };
}
