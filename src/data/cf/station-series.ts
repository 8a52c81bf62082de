/** The other ways of storing stations' series in chapter 9 and appendix H of the CF conventions, as arrays by time and station. */
import { Refusal } from '../refusal';
import { boxOf, isLatitude, isLongitude, isStationId, isTime, variablesAlong } from './axes';
import {
  type Container,
  coordinateVariable,
  product,
  textAttribute,
  type Variable,
} from './container';
import { requireFewSteps, requireReadWhole, requireShortAxis } from './limits';

const [TIME, STATION] = ['common time', 'station'];

function wholeOf(variable: Variable): Promise<Float64Array> {
  requireReadWhole(variable.name, product(variable.shape));
  return boxOf(
    variable,
    variable.shape.map(() => 0),
    variable.shape,
  );
}

/** Observations that each have a time of their own. */
interface Observations {
  time: Variable;
  station: string;
  stations: number;
  /** The station of each. */
  owners: Int32Array;
}

async function raggedIn(container: Container): Promise<Observations | undefined> {
  const { variables } = container;
  const counter = variables.find((variable) => textAttribute(variable, 'sample_dimension'));
  const index = variables.find((variable) => textAttribute(variable, 'instance_dimension'));
  const [sample, station] = counter
    ? [textAttribute(counter, 'sample_dimension'), counter.dimensions[0]]
    : [index?.dimensions[0] ?? '', textAttribute(index, 'instance_dimension')];
  const time = variablesAlong(container, sample).find(isTime);
  const stations =
    variablesAlong(container, station).at(0)?.shape[0] ?? container.labels?.(station)?.length;
  if (!time || stations === undefined) return undefined;
  requireReadWhole(time.name, time.shape[0]);
  const owners = new Int32Array(time.shape[0]).fill(-1);
  let next = 0;
  if (counter)
    (await wholeOf(counter)).forEach((count, site) =>
      owners.fill(site, next, (next += count || 0)),
    );
  else if (index)
    (await wholeOf(index)).forEach((site, i) => (owners[i] = site < stations ? site : -1));
  if (next > owners.length)
    throw new Refusal(
      `"${counter?.name}" counts ${next} observations, and there are only ${owners.length}`,
    );
  return { time, station, stations, owners };
}

/** time(station, observation), in either order. */
function ownTimesIn(container: Container): Observations | undefined {
  const isOfStations = (name: string): boolean => {
    const along = variablesAlong(container, name);
    return along.some(isStationId) || (along.some(isLongitude) && along.some(isLatitude));
  };
  if (
    container.variables.some(
      (variable) =>
        isTime(variable) &&
        variable.dimensions.length === 1 &&
        !isOfStations(variable.dimensions[0]),
    )
  )
    return undefined;
  const time = container.variables.find(
    (variable) =>
      isTime(variable) && variable.shape.length === 2 && variable.dimensions.some(isOfStations),
  );
  if (!time) return undefined;
  requireReadWhole(time.name, product(time.shape));
  const [axis, inner] = [time.dimensions.findIndex(isOfStations), time.shape[1]];
  const owners = new Int32Array(product(time.shape)).map((_, i) =>
    axis === 0 ? Math.floor(i / inner) : i % inner,
  );
  return { time, station: time.dimensions[axis], stations: time.shape[axis], owners };
}

const PACKING =
  /^(_FillValue|_Unsigned|missing_value|scale_factor|add_offset|valid_(range|min|max))$/;

async function onCommonTimes(
  container: Container,
  { time, station, stations, owners }: Observations,
): Promise<Container> {
  requireShortAxis(station, stations);
  const stamps = await wholeOf(time);
  const sorted = stamps.filter((stamp, i) => owners[i] >= 0 && Number.isFinite(stamp)).sort();
  const times = sorted.filter((stamp, i) => stamp !== sorted[i - 1]);
  requireFewSteps(times.length);
  const stepAt = new Map(Array.from(times, (stamp, t) => [stamp, t]));
  const steps = Int32Array.from(stamps, (stamp, i) =>
    owners[i] >= 0 ? (stepAt.get(stamp) ?? -1) : -1,
  );
  const places = Float64Array.from(steps, (t, i) =>
    t < 0 ? NaN : t * stations + owners[i],
  ).sort();
  const repeats = places.filter((place, i) => place === places[i - 1]).length;

  const spread = (variable: Variable): Variable => ({
    name: variable.name,
    dimensions: [TIME, station],
    shape: [times.length, stations],
    chunks: [times.length, stations],
    attributes: new Map([...variable.attributes].filter(([name]) => !PACKING.test(name))),
    async read([firstStep, firstSite], [length, width]): Promise<Float32Array> {
      const [values, out] = [await wholeOf(variable), new Float32Array(length * width).fill(NaN)];
      for (let i = 0; i < values.length; i++) {
        const [t, site] = [steps[i] - firstStep, owners[i] - firstSite];
        if (
          t >= 0 &&
          t < length &&
          site >= 0 &&
          site < width &&
          Number.isNaN(out[t * width + site])
        )
          out[t * width + site] = values[i];
      }
      return out;
    },
  });
  const coordinate = coordinateVariable(TIME, TIME, textAttribute(time, 'units'), times);
  coordinate.attributes.set('calendar', textAttribute(time, 'calendar'));
  const variables = container.variables.flatMap((variable) => {
    if (variable.dimensions.join() !== time.dimensions.join()) return variable;
    return variable === time || textAttribute(variable, 'instance_dimension')
      ? []
      : spread(variable);
  });
  const notes =
    repeats > 0
      ? [`A station and time come twice in ${repeats} places, and the first value is kept.`]
      : [];
  return {
    ...container,
    variables: [coordinate, ...variables],
    notes: [...(container.notes ?? []), ...notes],
  };
}

/** A file of one station, whose position is scalar. It gets a dimension of stations. */
function withOneStation(container: Container): Container {
  const { variables, labels, attributes } = container;
  const time = variables.find((variable) => isTime(variable) && variable.dimensions.length === 1)
    ?.dimensions[0];
  const isSingle = ({ shape, dimensions }: Variable): boolean =>
    product(shape) === 1 && dimensions[0] !== time;
  const isSeries = (variable: Variable): boolean =>
    variable.dimensions.join() === time && !isTime(variable);
  const [lon, lat] = [isLongitude, isLatitude].map((is) =>
    variables.find((variable) => is(variable) && isSingle(variable)),
  );
  const spatial = variables.some(
    ({ dimensions }) => dimensions.includes(lon?.dimensions[0] ?? '') && dimensions.length > 1,
  );
  if (!lon || !lat || spatial || !variables.some(isSeries)) return container;
  const along = (variable: Variable): Variable => {
    const series = isSeries(variable);
    return {
      ...variable,
      dimensions: series ? [...variable.dimensions, STATION] : [STATION],
      shape: series ? [...variable.shape, 1] : [1],
      chunks: series ? [...variable.chunks, 1] : [1],
      read: (start, count) =>
        series
          ? variable.read(start.slice(0, 1), count.slice(0, 1))
          : variable.read(
              variable.shape.map(() => 0),
              variable.shape,
            ),
    };
  };
  const named = ['station_id', 'station_name', 'site_id', 'site_name']
    .map((name) => attributes?.get(name))
    .find((text) => typeof text === 'string');
  return {
    ...container,
    variables: variables.map((variable) =>
      isSeries(variable) ||
      variable === lon ||
      variable === lat ||
      (isStationId(variable) && isSingle(variable))
        ? along(variable)
        : variable,
    ),
    labels: (dimension) =>
      dimension === STATION ? (labels?.('') ?? (named ? [named] : undefined)) : labels?.(dimension),
  };
}

export async function withStationsLinedUp(container: Container): Promise<Container> {
  const observations = (await raggedIn(container)) ?? ownTimesIn(container);
  return observations ? onCommonTimes(container, observations) : withOneStation(container);
}
