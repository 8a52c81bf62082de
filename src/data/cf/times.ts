/** The date of each of a variable's steps: section 4.4 of the CF conventions, and what is met besides. */
import { decodeTimes, secondsPer } from '../calendar';
import { stepLabels } from '../dataset';
import { digitsAsDates, numbersAsDates } from '../number-dates';
import { type Axes, boxOf, type Dimension, isTime, valuesOf } from './axes';
import {
  baseName,
  type Container,
  coordinatesFirst,
  listedBy,
  textAttribute,
  type Variable,
} from './container';

const datesOf = (coordinate: Variable, values: number[]): string[] | undefined =>
  decodeTimes(values, textAttribute(coordinate, 'units'), textAttribute(coordinate, 'calendar'));

export const isStartOfForecast = (variable: Variable): boolean =>
  textAttribute(variable, 'standard_name') === 'forecast_reference_time' ||
  /^(ref(erence)?|init(ial)?|forecast_initial|forecast_reference)_?time\d*$/i.test(
    baseName(variable.name),
  );

/** The seconds in its unit, if `variable` is the time since a forecast's start. */
export const leadUnitOf = (variable: Variable): number | undefined =>
  textAttribute(variable, 'standard_name') === 'forecast_period' ||
  /^(step|lead_?(time)?|forecast_(hour|period))\d*$/i.test(baseName(variable.name))
    ? secondsPer(textAttribute(variable, 'units'))
    : undefined;

export const timeUnitOf = (variable: Variable): number | undefined =>
  secondsPer(textAttribute(variable, 'units').split(' ')[0]);

/** The start of each period, where every stamp is at the end of its own. */
async function startsOfPeriods(
  container: Container,
  coordinate: Variable,
  stamps: number[],
): Promise<number[] | undefined> {
  const bounds =
    listedBy(container, coordinate, 'bounds').at(0) ??
    container.variables.find(({ name }) =>
      [`${coordinate.name}_bnds`, `${coordinate.name}_bounds`].includes(name),
    );
  if (bounds?.shape.at(-1) !== 2 || bounds.shape.length > 2) return undefined;
  if (isTime(bounds) && textAttribute(bounds, 'units') !== textAttribute(coordinate, 'units'))
    return undefined;
  const ends = await valuesOf(bounds, 2);
  const starts = stamps.map((_, t) => ends[2 * t]);
  const atEnd = stamps.every(
    (stamp, t) => Math.abs(stamp - ends[2 * t + 1]) < 1e-3 * (ends[2 * t + 1] - starts[t]),
  );
  return atEnd ? starts : undefined;
}

const TEXT_TIME = /^([1-9]\d{3}(-\d\d){0,2}( \d\d:\d\d(:\d\d)?)?|step .+)$/;

function textAsDates(texts: string[]): string[] | undefined {
  const plain = texts.map((text) =>
    text
      .replace(/^(\d{4})[/.](\d\d)[/.]/, '$1-$2-')
      .replace(/(?<=\d)[T_]/, ' ')
      .replace(/(?<=:\d\d)(\.0+)?(Z|\+00:?00)?$/, '')
      .replace(/ \d\d$/, (hour) => (text.startsWith('step') ? hour : `${hour}:00`)),
  );
  return plain.every((text) => TEXT_TIME.test(text)) ? plain : digitsAsDates(texts);
}

/** `chosen` has the index that is read along each further dimension. */
export async function timesOf(
  container: Container,
  variable: Variable,
  { time }: Axes,
  chosen: Map<string, number>,
  notes: string[],
): Promise<string[]> {
  const length = time?.length ?? 1;
  const read = async (coordinate: Variable): Promise<number[]> => {
    const { dimensions } = coordinate;
    return Array.from(
      await boxOf(
        coordinate,
        dimensions.map((name) => chosen.get(name) ?? 0),
        dimensions.map((name) => (name === time?.name ? length : 1)),
      ),
    );
  };
  const settled = coordinatesFirst(container, variable).filter(({ dimensions }) =>
    dimensions.every((name) => name === time?.name || chosen.has(name)),
  );
  const running = settled.filter(({ dimensions }) => isTimeOf(time, dimensions));
  const stamps = [...running.filter((one) => one === time?.coordinate), ...running].filter(isTime);
  // A forecast's values are for its valid times, and not for its start.
  const valid = stamps.find((one) => baseName(one.name) === 'valid_time');
  for (const coordinate of [
    ...(valid ? [valid] : []),
    ...stamps.toSorted((a, b) => +isStartOfForecast(a) - +isStartOfForecast(b)),
  ]) {
    let values = await read(coordinate);
    const lead = isStartOfForecast(coordinate) ? settled.find(leadUnitOf) : undefined;
    if (lead) {
      const [leads, ratio] = [
        await read(lead),
        (leadUnitOf(lead) ?? NaN) / (timeUnitOf(coordinate) ?? NaN),
      ];
      values = values.map((start, t) => start + ratio * leads[t % leads.length]);
    }
    const starts = await startsOfPeriods(container, coordinate, values);
    const dates = datesOf(coordinate, starts ?? values);
    if (dates?.length !== length) continue;
    if (starts)
      notes.push(
        'Each time is stamped at the end of its period, so it is dated by the period’s start.',
      );
    return dates;
  }
  if (!time) return stepLabels(1);
  const numbers = time.coordinate && !isTime(time.coordinate) ? [time.coordinate] : [];
  for (const coordinate of [
    ...numbers,
    ...running.filter(({ name }) => /date|time|year/i.test(baseName(name))),
  ]) {
    const units = textAttribute(coordinate, 'units');
    const dates =
      isTime(coordinate) || secondsPer(units)
        ? undefined
        : numbersAsDates(
            await read(coordinate),
            `${coordinate.name} ${units} ${textAttribute(coordinate, 'long_name')}`,
          );
    if (dates?.length === length) return dates;
  }
  const texts = container.labels?.(time.name);
  return (texts?.length === length ? textAsDates(texts) : undefined) ?? stepLabels(length);
}

/** Whether a coordinate with these dimensions has a value for each step. A scalar does, for a single step. */
const isTimeOf = (time: Dimension | undefined, dimensions: string[]): boolean =>
  !time || time.length === 1 || dimensions.includes(time.name);
