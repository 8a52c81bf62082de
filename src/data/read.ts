/** From files of any kind to one data set. Everything is checked before any values are loaded. */
import { unwatched } from '../jobs/checkpoint';
import type { Job } from '../jobs/executor';
import { about } from './about';
import { type Assembly, loadSlab, loadStore } from './assemble';
import type { Container } from './cf/container';
import { requireWithinLimit } from './cf/limits';
import { type Plan, planReading, regularised } from './cf/plan';
import { candidatesIn } from './cf/variables';
import { type AnyDataset, sitesOf, type Layout, wholeFields } from './dataset';
import type { Placement } from './epsg-option';
import { cellCount, type AnyFields, type Box, wholeGrid } from './fields';
import { openAll } from './formats/gather';
import { joinSites } from './join/sites';
import { joinTimes } from './join/times';
import type { ReadOptions } from './options';
import { gridRows, type Part, type PartOrder, planPart } from './parts';
import { naming, Refusal } from './refusal';
import type { Slab } from './slabs';
import type { ByteSource } from './source';
import { needsStore, openStore, type Spill } from './store';
import { type Holding, requireOneWay, type Wanted, wantedFrom } from './wanted';

function requireBox({ box }: ReadOptions): void {
  if (box && !(box.length === 4 && box.every(Number.isFinite) && box[1] <= box[3]))
    throw new Refusal(
      'A box is four numbers: west, south, east and north, with south below north.',
    );
}

/** How the values are loaded, as opposed to which. */
export interface Loading {
  onProgress?: (share: number) => Promise<void>;
  executorFor?: Job['executorFor'];
  spill?: Spill;
  /** Of a grid, only the rows that this needs are read. */
  part?: PartOrder & { coarsen?: number };
}

/** Enough for a slab to keep the disk busy, where memory is not short. */
const SLAB_VALUES = 2 ** 26;

async function loadFields(
  name: string,
  assembly: Assembly,
  { count, box }: Slab,
  tiles: boolean,
  loading: Loading,
): Promise<AnyFields> {
  const [{ onProgress = unwatched, executorFor, spill }, shape] = [
    loading,
    { width: box.width, height: box.height, count },
  ];
  await about(name, () => requireWithinLimit(count * cellCount(box), tiles && Boolean(spill)));
  if (!tiles || !needsStore(count * cellCount(box), spill)) {
    const values = new Float32Array(count * cellCount(box));
    await loadSlab(assembly, { first: 0, count, box }, values, onProgress);
    return { ...shape, values };
  }
  const store = await about(name, () => openStore('read', shape, spill));
  await loadStore(
    { ...assembly, executor: executorFor?.(Infinity) },
    store,
    box.y,
    spill?.slab ?? SLAB_VALUES,
    onProgress,
  );
  return store;
}

/** The rows of a grid that are read, and what the data set then says of itself. */
function shareOf(
  layout: Layout,
  times: string[],
  order: Loading['part'],
): [Box, Layout & { part?: Part }] {
  if (!order) return [wholeGrid(sitesOf(layout).size), layout];
  if (!('grid' in layout))
    throw new Refusal('Only the map of a grid can be made in parts (--part).');
  const [part, box] = planPart(order, layout.grid, times, order.coarsen);
  return [box, { grid: gridRows(layout.grid, box.y, box.height), part }];
}

/** `parts` has the plans of each variable that is read. */
async function assemble(
  parts: Plan[][],
  { variables, result, term }: Wanted,
  { options, place }: Placement,
  notes: string[],
  loading: Loading,
): Promise<AnyDataset> {
  const plans = parts.flat();
  const [{ name: firstName, choices, table }] = plans;
  const files = new Set(plans.map((plan) => plan.name)).size;
  const name = files === 1 ? firstName : `${firstName} and ${files - 1} more`;
  notes.unshift(...new Set(plans.flatMap((plan) => plan.notes)));
  const [sites, times] = [joinSites(parts, notes), joinTimes(parts, options, notes)];
  const [box, layout] = shareOf(await place(sites.joined, notes), times.joined, loading.part);
  const assembly = {
    parts,
    term,
    times: times.places,
    sites: sites.places,
    width: box.width,
    options,
  };
  const fields = await loadFields(
    name,
    assembly,
    { first: 0, count: times.joined.length, box },
    'grid' in layout,
    loading,
  );
  const info = {
    name,
    variable: result,
    variables,
    choices,
    table,
    notes: [...new Set(notes)],
    times: times.joined,
  };
  return 'grid' in layout
    ? { ...layout, ...info, fields }
    : { ...layout, ...info, fields: wholeFields(fields) };
}

/** The table of systems is large, so it loads only for those who name one. */
const placementFor = async (options: ReadOptions): Promise<Placement> =>
  options.epsg === undefined
    ? { options, place: (layout) => Promise.resolve(layout) }
    : (await import('./epsg-option')).placementIn(options.epsg, options);

export async function readDatasets(
  sources: ByteSource[],
  given: ReadOptions = {},
  loading: Loading = {},
): Promise<AnyDataset> {
  requireBox(given);
  requireOneWay(given);
  const placement = await placementFor(given);
  const { options } = placement;
  const opened = new Map<ByteSource, Container>();
  try {
    await openAll(sources, options, opened);
    const files: Holding[] = [];
    for (const [{ name }, raw] of opened) {
      const container = await about(name, () => regularised(raw, options));
      files.push({ name, container, candidates: await about(name, () => candidatesIn(container)) });
    }
    files.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
    const notes: string[] = [];
    const wanted = wantedFrom(files, options, notes);
    const parts = wanted.names.map((): Plan[] => []);
    for (const { name, container, candidates } of files) {
      for (const [k, part] of parts.entries()) {
        const source = candidates.find(({ variable }) => variable.name === wanted.names[k]);
        if (source)
          part.push(
            await about(name, () =>
              planReading(container, name, source, options, Boolean(loading.spill)),
            ),
          );
      }
    }
    const dataset = await assemble(parts, wanted, placement, notes, loading);
    const covariatesOf = [...opened.values()].find((one) => one.covariatesOf)?.covariatesOf;
    if (!covariatesOf || !('stations' in dataset)) return dataset;
    return {
      ...dataset,
      stations: { ...dataset.stations, covariates: covariatesOf(dataset.stations.ids) },
    };
  } catch (error) {
    // A geographic code stands in for the other option, which the user did not give.
    if (error instanceof Refusal && options.coordinates !== given.coordinates)
      error.message = error.message.replace(naming('coordinates'), naming('epsg'));
    throw error;
  } finally {
    for (const container of opened.values()) container.close?.();
  }
}
