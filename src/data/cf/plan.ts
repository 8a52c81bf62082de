/** Works out from a file's header and coordinates what will be read from it, before any data are. */
import type { Choice, DatasetInfo } from '../dataset';
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import { type Dimension, positionsOf } from './axes';
import { baseName, type Container, product, textAttribute } from './container';
import { withForecastsJoined } from './forecasts';
import { withIoapiAxes } from './ioapi';
import { requireFewSteps, requireShortAxis, requireWithinLimit } from './limits';
import type { Space } from './placing';
import { spaceOf } from './space';
import { withStationsLinedUp } from './station-series';
import { timesOf } from './times';
import { type Candidate, describe } from './variables';

export interface Plan extends Omit<DatasetInfo, 'variables'>, Space {
  source: Candidate;
}

/** With one dimension for time, however the file has it. */
export async function regularised(
  container: Container,
  { select = {} }: ReadOptions,
): Promise<Container> {
  return withStationsLinedUp(
    await withForecastsJoined(await withIoapiAxes(container), Object.keys(select)),
  );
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

/** `spills` says that a grid need not fit in memory. */
export async function planReading(
  container: Container,
  name: string,
  source: Candidate,
  options: ReadOptions,
  spills: boolean,
): Promise<Plan> {
  const { variable, axes } = source;
  if (product(variable.shape) === 0) throw new Refusal(`"${variable.name}" holds no values`);
  for (const dimension of axes.all) {
    if (dimension === axes.time) requireFewSteps(dimension.length);
    else requireShortAxis(dimension.name, dimension.length);
  }
  const main = [...Object.values(axes.space), axes.time].flatMap((axis) => axis ?? []);
  if (!(options.box ?? options.from ?? options.to ?? options.months))
    requireWithinLimit(
      product(main.map(({ length }) => length)),
      spills && !('site' in axes.space),
    );

  const space = await spaceOf(container, variable, axes, options);
  const notes = [...(container.notes ?? []), ...space.notes];
  const extra = axes.all.filter((dimension) => !main.includes(dimension));
  const namesOf = (dimension: Dimension): string[] => [dimension.name, baseName(dimension.name)];
  const stray = Object.keys(options.select ?? {}).find(
    (selected) => !extra.flatMap(namesOf).includes(selected),
  );
  if (stray) throw new Refusal(`"${variable.name}" has no dimension "${stray}" to choose along`);
  const [choices, indices]: [Choice[], Map<string, number>] = [[], new Map<string, number>()];
  for (const dimension of extra) {
    const wanted = namesOf(dimension)
      .map((key) => options.select?.[key])
      .find((value) => value !== undefined);
    const { places, ...choice } = await choose(container, dimension, wanted);
    space.offsets.set(dimension, places);
    indices.set(dimension.name, places.indexOf(0));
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
  const times = await timesOf(container, variable, axes, indices, notes);
  return {
    ...space,
    name,
    variable: describe(variable),
    times,
    notes,
    choices,
    table: container.table,
    source,
  };
}
