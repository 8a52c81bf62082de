/** CMAQ's and CAMx's files follow the Models-3 I/O API: dates are in TFLAG, and the grid is in global attributes. */
import { daysOfYearAsDates } from '../number-dates';
import { boxOf } from './axes';
import { type Container, coordinateVariable, type Variable } from './container';
import { requireFewSteps, requireShortAxis } from './limits';

const [LONGITUDE_LATITUDE, LAMBERT] = [1, 2];

/** Of the sphere that these models assume, in metres. */
const EARTH_RADIUS = 6_370_000;

export async function withIoapiAxes(container: Container): Promise<Container> {
  const flags = container.variables.find(
    ({ name, shape }) => name === 'TFLAG' && shape.length === 3 && shape[2] === 2,
  );
  const sample = container.variables.find(
    ({ dimensions }) => dimensions.slice(-2).join() === 'ROW,COL',
  );
  if (!flags || !sample) return container;
  const steps = flags.shape[0];
  requireFewSteps(steps);
  const stamps = await boxOf(flags, [0, 0, 0], [steps, 1, 2]);
  const [days, clocks] = [0, 1].map((k) =>
    Array.from({ length: steps }, (_, t) => stamps[2 * t + k]),
  );
  const dates = daysOfYearAsDates(
    days,
    clocks.map(
      (clock) =>
        3600 * Math.floor(clock / 1e4) + 60 * (Math.floor(clock / 100) % 100) + (clock % 100),
    ),
  );

  const number = (name: string): number => Number(container.attributes?.get(name) ?? NaN);
  const kind = number('GDTYP');
  const axes = (['X', 'Y'] as const).flatMap((axis, k): Variable[] => {
    const [name, length] = [['COL', 'ROW'][k], sample.shape.at(-1 - k) ?? 0];
    requireShortAxis(name, length);
    const centres = Float64Array.from(
      { length },
      (_, i) => number(`${axis}ORIG`) + (i + 0.5) * number(`${axis}CELL`),
    );
    const units = kind === LONGITUDE_LATITUDE ? ['degrees_east', 'degrees_north'][k] : 'm';
    return Number.isFinite(centres[0]) ? [coordinateVariable(name, name, units, centres)] : [];
  });
  const [first, second, meridian, centre, origin] = [
    'P_ALP',
    'P_BET',
    'P_GAM',
    'XCENT',
    'YCENT',
  ].map(number);
  const lambert =
    kind === LAMBERT && meridian === centre && Number.isFinite(first + second + origin);
  return {
    ...container,
    variables: [...axes, ...container.variables.filter((variable) => variable !== flags)],
    labels: (dimension) =>
      dimension === flags.dimensions[0] ? dates : container.labels?.(dimension),
    projection: lambert
      ? {
          cf: {
            grid_mapping_name: 'lambert_conformal_conic',
            standard_parallel: [first, second],
            longitude_of_central_meridian: [meridian],
            latitude_of_projection_origin: [origin],
            earth_radius: [EARTH_RADIUS],
          },
        }
      : undefined,
  };
}
