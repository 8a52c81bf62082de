/** GeoTIFF. Bands, or else pages, are time steps, of one variable or of several. */
import { type Container, coordinateVariable, type Variable } from '../../cf/container';
import type { ByteSource } from '../../source';
import type { Sidecars } from '../companions';
import { pagesOf, readBands } from './pages';
import { placeOf } from './place';
import { type Band, type Series, seriesOf } from './series';

async function readSteps(
  bands: Band[],
  [first, y, x]: number[],
  [count, height, width]: number[],
): Promise<Float64Array> {
  const size = height * width;
  const out = new Float64Array(count * size);
  // The bands of one page are read together, since they may share its tiles.
  for (let t = 0; t < count;) {
    const { page } = bands[first + t];
    const [indices, targets]: [number[], Float64Array[]] = [[], []];
    for (; t < count && bands[first + t].page === page; t++) {
      indices.push(bands[first + t].index);
      targets.push(out.subarray(t * size, (t + 1) * size));
    }
    await readBands(page, indices, [x, y, width, height], targets);
  }
  return out;
}

function variablesOf({ name, bands, time }: Series, dimension: string): Variable[] {
  const [{ page, items }] = bands;
  const [together, ...block] = page.raster.chunk;
  const values: Variable = {
    name,
    dimensions: [dimension, 'y', 'x'],
    shape: [bands.length, page.image.getHeight(), page.image.getWidth()],
    attributes: new Map([['units', items.get('unittype') ?? '']]),
    chunks: [together > 1 ? bands.filter((band) => band.page === page).length : 1, ...block],
    read: (start, count) => readSteps(bands, start, count),
  };
  if (!time) return [values];
  const steps = coordinateVariable(
    dimension,
    dimension,
    time.units,
    Float64Array.from(time.values),
  );
  steps.attributes.set('calendar', time.calendar);
  return [values, steps];
}

export async function openGeotiff(source: ByteSource, sidecars?: Sidecars): Promise<Container> {
  const notes: string[] = [];
  const pages = await pagesOf(source, notes, sidecars);
  const bands = pages.flatMap((page) =>
    Array.from({ length: page.alpha ?? page.raster.bands }, (_, index) => ({
      page,
      index,
      items: page.metadata.band(index),
    })),
  );
  const { axes, projection } = await placeOf(pages[0].image, notes);
  // Variables with the same times share a dimension, so that they can be combined.
  const dimensions = new Map<string, string>();
  const dates = new Map<string, string[] | undefined>();
  const variables = seriesOf(bands, notes).flatMap((series) => {
    const key = JSON.stringify([series.bands.length, series.dates, series.time]);
    const known = dimensions.get(key);
    const dimension = known ?? (dimensions.size > 0 ? `time_${dimensions.size + 1}` : 'time');
    dimensions.set(key, dimension);
    dates.set(dimension, series.dates);
    return variablesOf(series, dimension).slice(0, known ? 1 : 2);
  });
  return {
    variables: [...axes, ...variables],
    labels: (dimension) => dates.get(dimension),
    notes,
    projection,
  };
}
