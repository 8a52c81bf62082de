/** What members say of some places: a quantile, the chance of passing a value, or one day's field. */
import type { Checkpoint } from '../jobs/checkpoint';
import { gradually } from '../jobs/steps';
import { Random } from '../math/random';
import { centralInterval, evenlyTaken, quantile } from '../math/summary';
import { orderingOf } from '../processes/vecchia';
import { drawGivenGauges, givenGauges, reachOf } from './fields';
import { type Gauges, type Places, takeDays } from './gauges';
import type { Local, Margin, Member } from './member';

/** By place: the median of the members, and their central 95%. */
export type Bounded = Record<'value' | 'lower' | 'upper', Float32Array>;

export interface Asking {
  members: Member[];
  gauges: Gauges;
  places: Places;
  seed: number;
  checkpoint: Checkpoint;
}

/** `valuesOf` gives `length` numbers for a member. The result has all the members' for each in a row. */
export async function overMembers(
  { members, places, seed, checkpoint }: Asking,
  valuesOf: (local: Local, random: Random) => ArrayLike<number>,
): Promise<Float64Array[]> {
  let rows: Float64Array[] = [];
  for (const [done, member] of members.entries()) {
    await checkpoint({ phase: 'Predicting', done, total: members.length });
    const random = new Random(seed, 'member', done);
    const values = valuesOf(member(places, random), random);
    if (done === 0) rows = Array.from(values, () => new Float64Array(members.length));
    for (let k = 0; k < values.length; k++) rows[k][done] = values[k];
  }
  return rows;
}

export function boundsOf(rows: readonly Float64Array[]): Bounded {
  const intervals = rows.map(centralInterval);
  return {
    value: Float32Array.from(rows, (row) => quantile(row, 0.5)),
    lower: Float32Array.from(intervals, ([lower]) => lower),
    upper: Float32Array.from(intervals, ([, upper]) => upper),
  };
}

export const fromMargins = async (
  asking: Asking,
  of: (margin: Margin) => number,
): Promise<Bounded> => boundsOf(await overMembers(asking, ({ margins }) => margins.map(of)));

/** By place and then by day: each member's value, given the gauges on those days of their record. */
export function ensemblesOn(asking: Asking, days: readonly number[]): Promise<Float64Array[]> {
  const [readings, reach] = [takeDays(asking.gauges, days), reachOf(asking.gauges, asking.places)];
  return overMembers(asking, (local, random) =>
    givenGauges(local.days(readings), reach, () => random.normal()),
  );
}

/** Whole fields that could have been that day's. */
export async function fieldsOn(
  { members, gauges, places, seed, checkpoint }: Asking,
  day: number,
  count: number,
): Promise<Float32Array[]> {
  if (count === 0) return [];
  const [readings, reach, fields] = [
    takeDays(gauges, [day]),
    reachOf(gauges, places),
    [] as Float32Array[],
  ];
  const pause = (): Promise<void> =>
    checkpoint({ phase: 'Drawing fields', done: fields.length, total: count });
  const points = {
    x: Float64Array.of(...gauges.x, ...places.x),
    y: Float64Array.of(...gauges.y, ...places.y),
  };
  const ordering = await gradually(orderingOf(points), pause);
  for (const [k, member] of evenlyTaken(members, count).entries()) {
    const random = new Random(seed, 'field', k);
    fields.push(
      Float32Array.from(
        await drawGivenGauges(
          member(places, random).days(readings),
          reach,
          points,
          ordering,
          random,
          pause,
        ),
      ),
    );
  }
  return fields;
}
