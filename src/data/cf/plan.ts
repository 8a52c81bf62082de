/** Works out from a file's header and coordinates what will be read from it, before any data are. */
import { decodeTimes } from '../calendar';
import {
  type Choice,
  type DatasetInfo,
  MAX_VALUES,
  Question,
  stepLabels,
  type VariableInfo,
} from '../dataset';
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import {
  type Axes,
  axesOf,
  type Dimension,
  isLatitude,
  isLongitude,
  positionsOf,
  valuesOf,
} from './axes';
import { type Container, product, textAttribute, type Variable } from './container';
import { type Space, spaceOf } from './space';

export interface Plan extends DatasetInfo, Space {
  /** One variable, or the two components of a speed. */
  sources: Variable[];
  axes: Axes;
}

function describe(variable: Variable): VariableInfo {
  const label = textAttribute(variable, 'long_name') || variable.name;
  return { name: variable.name, label, units: textAttribute(variable, 'units') };
}

/** Variables over space that are not coordinates of others, those with a time series first. */
function candidatesIn(container: Container): { variable: Variable; axes: Axes }[] {
  const helpers = new Set(
    container.variables.flatMap((variable) =>
      ['coordinates', 'bounds'].flatMap((name) => textAttribute(variable, name).split(/\s+/)),
    ),
  );
  const isSeries = ({ time }: Axes): number => Number((time?.length ?? 1) > 1);
  return container.variables
    .flatMap((variable) => {
      const isHelper = helpers.has(variable.name) || isLongitude(variable) || isLatitude(variable);
      const axes = isHelper ? undefined : axesOf(container, variable);
      return axes ? [{ variable, axes }] : [];
    })
    .sort((a, b) => isSeries(b.axes) - isSeries(a.axes));
}

export function requireWithinLimit(values: number): void {
  if (values <= MAX_VALUES) return;
  throw new Question(
    `the selection has ${Math.round(values / 1e6).toLocaleString('en')} million values and the limit is ${MAX_VALUES / 1e6} million, so crop it to a region or a period (--box, --from, --to)`,
    { topic: 'crop' },
  );
}

const TEXT_TIME = /^([1-9]\d{3}(-\d\d){0,2}([ T_]\d\d:\d\d(:\d\d)?)?|step .+)$/;

async function timesOf(container: Container, { time }: Axes): Promise<string[]> {
  if (!time) return stepLabels(1);
  const { coordinate } = time;
  const values = coordinate && (await valuesOf(coordinate));
  const decoded =
    values &&
    decodeTimes(values, textAttribute(coordinate, 'units'), textAttribute(coordinate, 'calendar'));
  if (decoded?.length === time.length) return decoded;
  const isYear = (value: number): boolean =>
    Number.isInteger(value) && value >= 1000 && value < 3000;
  const text =
    /year/i.test(time.name) && values?.every(isYear)
      ? values.map(String)
      : container.labels?.(time.name);
  if (text?.length === time.length && text.every((stamp) => TEXT_TIME.test(stamp)))
    return text.map((stamp) => stamp.replace(/(?<=\d)[T_]/, ' '));
  return stepLabels(time.length);
}

/** ERA5 splits final and preliminary data along `expver`, and each time step is in one of them. */
const MERGED = 'merged';

async function choose(
  container: Container,
  dimension: Dimension,
  wanted: string | undefined,
): Promise<Choice & { places: Int32Array }> {
  const labels = container.labels?.(dimension.name) ?? (await positionsOf(dimension)).map(String);
  const values = dimension.name === 'expver' ? [MERGED, ...labels] : labels;
  const chosen =
    wanted === undefined
      ? values[0]
      : values.find((value) => value === wanted || Number(value) === Number(wanted));
  if (chosen === undefined) {
    throw new Refusal(
      `"${dimension.name}" has no value ${wanted}, only ${values.slice(0, 40).join(', ')}`,
    );
  }
  const places = Int32Array.from(labels, (_, i) =>
    chosen === MERGED || i === labels.indexOf(chosen) ? 0 : -1,
  );
  return { dimension: dimension.name, values, chosen, places };
}

/** Longer than any real axis; a header that says otherwise would exhaust memory. */
const MAX_AXIS = 2e7;

export async function planReading(
  container: Container,
  name: string,
  options: ReadOptions,
): Promise<Plan> {
  const candidates = candidatesIn(container);
  if (candidates.length === 0)
    throw new Refusal('it has no variable on a grid, or by station and time');
  const variables = candidates.map(({ variable }) => describe(variable));
  const chosen = (options.speed ?? [options.variable]).map((wanted) => {
    const found = candidates.find(
      ({ variable }) => wanted === undefined || variable.name === wanted,
    );
    if (found) return found;
    throw new Refusal(
      `it has no variable "${wanted}", only ${variables.map((known) => known.name).join(', ')}`,
    );
  });
  const [{ variable, axes }] = chosen;
  const sources = chosen.map((candidate) => candidate.variable);
  if (sources.some(({ dimensions }) => dimensions.join() !== variable.dimensions.join())) {
    throw new Refusal(`${options.speed?.join(' and ')} are not on the same grid`);
  }
  if (product(variable.shape) === 0) throw new Refusal(`"${variable.name}" holds no values`);
  if (variable.shape.some((length) => length > MAX_AXIS))
    throw new Refusal(`"${variable.name}" has an impossibly long dimension`);
  const main = [...Object.values(axes.space), axes.time].flatMap((axis) => axis ?? []);
  if (!(options.box ?? options.from ?? options.to ?? options.months))
    requireWithinLimit(product(main.map(({ length }) => length)));

  const space = await spaceOf(container, variable, axes, options.box);
  const notes = [...(container.notes ?? []), ...space.notes];
  const extra = axes.all.filter((dimension) => !main.includes(dimension));
  const stray = Object.keys(options.select ?? {}).find(
    (selected) => !extra.some((dimension) => dimension.name === selected),
  );
  if (stray) throw new Refusal(`"${variable.name}" has no dimension "${stray}" to choose along`);
  const choices: Choice[] = [];
  for (const dimension of extra) {
    const wanted = options.select?.[dimension.name];
    const { places, ...choice } = await choose(container, dimension, wanted);
    space.offsets.set(dimension, places);
    if (dimension.length === 1) continue;
    choices.push(choice);
    if (wanted !== undefined) continue;
    const first = `${choice.chosen} ${textAttribute(dimension.coordinate, 'units')}`.trim();
    notes.push(
      choice.chosen === MERGED
        ? 'Final and preliminary data along "expver" are merged.'
        : `Only the first of ${dimension.length} along "${dimension.name}" is used, ${first}, but another can be chosen (--select).`,
    );
  }
  const info = options.speed
    ? { ...describe(variable), name: 'speed', label: `Speed from ${options.speed.join(' and ')}` }
    : describe(variable);
  const times = await timesOf(container, axes);
  return {
    ...space,
    name,
    variable: info,
    variables,
    times,
    notes,
    choices,
    table: container.table,
    sources,
    axes,
  };
}
