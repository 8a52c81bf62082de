/** Forecasts that follow on from one another, as ERA5's accumulations do, with their starts and leads made one axis of time. */
import { valuesOf, isTime } from './axes';
import {
  type Container,
  coordinateVariable,
  product,
  textAttribute,
  type Variable,
} from './container';
import { requireFewSteps } from './limits';
import { leadUnitOf, timeUnitOf } from './times';

const VALID = 'valid time';

/** Dimensions `first` and the next become one, which leaves the values in the order that they have. */
function flattened(variable: Variable, first: number): Variable {
  const merged = <Item>(items: Item[], item: Item): Item[] => items.toSpliced(first, 2, item);
  const { dimensions, shape, chunks } = variable;
  const leads = shape[first + 1];
  return {
    ...variable,
    dimensions: merged(dimensions, VALID),
    shape: merged(shape, shape[first] * leads),
    chunks: merged(chunks, chunks[first] * leads),
    async read(start, count): Promise<Awaited<ReturnType<Variable['read']>>> {
      const from = Math.floor(start[first] / leads);
      const runs = Math.ceil((start[first] + count[first]) / leads) - from;
      const whole = await variable.read(
        start.toSpliced(first, 1, from, 0),
        count.toSpliced(first, 1, runs, leads),
      );
      const [outer, inner] = [product(count.slice(0, first)), product(count.slice(first + 1))];
      const [out, length] = [whole.slice(0, product(count)), count[first] * inner];
      for (let k = 0; k < outer; k++) {
        const at = (k * runs * leads + start[first] - from * leads) * inner;
        out.set(whole.subarray(at, at + length), k * length);
      }
      return out;
    },
  };
}

/** Forecasts that overlap are left as they are, and so are those whose lead is among the `selected` dimensions. */
export async function withForecastsJoined(
  container: Container,
  selected: string[],
): Promise<Container> {
  const axes = container.variables.filter(({ name, dimensions }) => dimensions.join() === name);
  const lead = axes.find(
    (axis) => leadUnitOf(axis) && axis.shape[0] > 1 && !selected.includes(axis.name),
  );
  const placeIn = ({ dimensions }: Variable, start: Variable): number =>
    dimensions.findIndex((name, i) => name === start.name && dimensions[i + 1] === lead?.name);
  const start = axes.find(
    (axis) => isTime(axis) && container.variables.some((variable) => placeIn(variable, axis) >= 0),
  );
  if (!lead || !start) return container;
  requireFewSteps(start.shape[0] * lead.shape[0]);
  const [leads, ratio] = [
    await valuesOf(lead),
    (leadUnitOf(lead) ?? NaN) / (timeUnitOf(start) ?? NaN),
  ];
  const times = (await valuesOf(start)).flatMap((time) =>
    leads.map((ahead) => time + ratio * ahead),
  );
  if (new Set(times).size < times.length) return container;
  const valid = coordinateVariable(
    VALID,
    VALID,
    textAttribute(start, 'units'),
    Float64Array.from(times),
  );
  valid.attributes.set('calendar', textAttribute(start, 'calendar'));
  return {
    ...container,
    variables: [
      valid,
      ...container.variables.map((variable) =>
        placeIn(variable, start) < 0 ? variable : flattened(variable, placeIn(variable, start)),
      ),
    ],
    notes: [
      ...(container.notes ?? []),
      `The ${leads.length} leads of each forecast are put one after another, at their valid times, unless one is chosen along "${lead.name}" (--select).`,
    ],
  };
}
