/** A variable's stations, cropped to a box. */
import type { ReadOptions } from '../options';
import {
  asTyped,
  type Dimension,
  isLatitude,
  isLongitude,
  isProjected,
  isStationId,
  valuesOf,
} from './axes';
import {
  baseName,
  type Container,
  coordinatesFirst,
  gridMappingOf,
  textAttribute,
  type Variable,
} from './container';
import { areDegrees, boundsOf, nothingInside, type Space } from './placing';

async function idsOf(
  container: Container,
  site: Dimension,
  along: Variable[],
): Promise<string[] | undefined> {
  const [marked, labels] = [along.find(isStationId), container.labels?.(site.name)];
  const numbers =
    marked ??
    (labels
      ? undefined
      : along.find(
          ({ name }) =>
            name === site.name || /^(station|site|gauge)?_?(id|number)?$/i.test(baseName(name)),
        ));
  return numbers ? (await valuesOf(numbers)).map(String) : labels;
}

export async function stationSpace(
  container: Container,
  variable: Variable,
  site: Dimension,
  options: ReadOptions,
): Promise<Space> {
  const along = coordinatesFirst(container, variable).filter(
    ({ dimensions }) => dimensions.join() === site.name,
  );
  const named = along.some(isLongitude) && along.some(isLatitude);
  const coordinates = (
    named ? [isLongitude, isLatitude] : [isProjected('x'), isProjected('y')]
  ).map((is) => along.find(is));
  const [xs, ys] = await Promise.all(
    coordinates.map(async (coordinate) =>
      coordinate
        ? (await valuesOf(coordinate)).map(asTyped)
        : new Array<number>(site.length).fill(NaN),
    ),
  );
  const notes: string[] = [];
  const mapping =
    textAttribute(gridMappingOf(container, variable), 'grid_mapping_name') || undefined;
  // A table has settled this for itself.
  const open = !container.table && xs.some(Number.isFinite);
  const geographic = named
    ? options.coordinates !== 'plane'
    : open && areDegrees({ x: coordinates[0], xs, ys, mapping }, options, notes);
  const given = await idsOf(container, site, along);
  const ids = given ?? xs.map((_, i) => String(i + 1));

  const { hasX, hasY } = boundsOf(options.box, geographic);
  const kept = [...xs.keys()].filter((i) => hasX(xs[i]) && hasY(ys[i]));
  if (kept.length === 0) throw nothingInside([xs, ys]);
  const places = new Int32Array(site.length).fill(-1);
  kept.forEach((from, to) => (places[from] = to));
  const stations = {
    ids: kept.map((i) => ids[i]),
    x: Float64Array.from(kept, (i) =>
      geographic && xs[i] > 180 ? Number((xs[i] - 360).toFixed(9)) : xs[i],
    ),
    y: Float64Array.from(kept, (i) => ys[i]),
    geographic,
    unit: geographic ? 'km' : textAttribute(coordinates[0], 'units') || 'units',
  };
  return {
    layout: { stations },
    offsets: new Map([[site, places]]),
    notes,
    numbered:
      !given ||
      given.every((id, i) => Number(id) === i + Number(given[0]) && Number(given[0]) <= 1),
  };
}
