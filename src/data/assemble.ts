/** Loads the values that the plans of some files describe, into one array or into a store. */
import type { Executor } from '../jobs/executor';
import { borrow, giveBack } from '../math/buffer-pool';
import { clamp } from '../math/summary';
import { about } from './about';
import { loadInto } from './cf/load';
import type { Plan } from './cf/plan';
import { blocksIn, cellCount, copyOverlap } from './fields';
import type { ReadOptions } from './options';
import { type Slab, slabsOf } from './slabs';
import { fillStore, type Store } from './store';
import type { Wanted } from './wanted';

export interface Assembly extends Pick<Wanted, 'term'> {
  /** The plans of each variable that is read. */
  parts: Plan[][];
  /** For each of those in turn, the field of each of its steps and the place of each of its stations, or −1. */
  times: Int32Array[];
  sites: Int32Array[];
  /** Of a field, before any rows are left out. */
  width: number;
  options: ReadOptions;
  executor?: Executor;
}

/** What an index adds to a value's place in a slab, or −1 if it lies outside. */
const placed = (index: number, first: number, length: number, step: number): number =>
  index >= first && index < first + length ? (index - first) * step : -1;

/** For each of a plan's dimensions. */
function offsetsOf(
  { source, offsets }: Plan,
  steps: Int32Array,
  sites: Int32Array,
  width: number,
  { box }: Slab,
): Int32Array[] {
  const { all, space } = source.axes;
  return all.map((dimension) => {
    const targets = offsets.get(dimension) ?? steps;
    if ('site' in space)
      return dimension === space.site ? targets.map((i) => (i < 0 ? -1 : sites[i])) : targets;
    if (dimension === space.x) return targets.map((x) => placed(x, box.x, box.width, 1));
    return dimension === space.y
      ? targets.map((at) => placed(at / width, box.y, box.height, box.width))
      : targets;
  });
}

export async function loadSlab(
  { parts, term, times, sites, width, options, executor }: Assembly,
  slab: Slab,
  values: Float32Array,
  onProgress: (share: number) => Promise<void>,
): Promise<void> {
  const alsoMissing = (options.missing ?? []).map(Number);
  const out = term ? new Float32Array(values.length) : values;
  if (term) values.fill(0);
  let loaded = 0;
  for (const [k, part] of parts.entries()) {
    out.fill(NaN);
    let first = true;
    for (const plan of part) {
      const p = loaded++;
      if (!times[p].some((t) => t >= slab.first && t < slab.first + slab.count)) continue;
      const { variable, axes } = plan.source;
      const steps = times[p].map((t) => placed(t, slab.first, slab.count, cellCount(slab.box)));
      const loading = {
        ...{ variable, alsoMissing, first, executor },
        offsets: offsetsOf(plan, steps, sites[p], width, slab),
        onProgress: (share: number): Promise<void> => onProgress((p + share) / times.length),
      };
      // A file without a time dimension is one step.
      await about(plan.name, () => loadInto(axes.time ? out : out.subarray(steps[0]), loading));
      first = false;
    }
    for (let i = 0; term && i < values.length; i++) values[i] += term(out[i], k);
  }
  for (let i = 0; options.speed && i < values.length; i++) values[i] = Math.sqrt(values[i]);
}

/** The store's rows are the grid's from `south`. At most `most` values are in hand at a time. */
export async function loadStore(
  assembly: Assembly,
  store: Store,
  south: number,
  most: number,
  onProgress: (share: number) => Promise<void>,
): Promise<void> {
  // Where a slab is small, several keep every thread busy. How they are cut must not depend on that, for a later run's sake.
  const slabs = slabsOf(store, assembly.parts.flat(), assembly.times, most / 2);
  const largest = slabs.reduce(
    (values, { count, box }) => Math.max(values, count * cellCount(box)),
    0,
  );
  const lanes = clamp(Math.floor(most / largest), 1, 2 * (assembly.executor?.size ?? 1) - 1);
  let done = (store.progress?.done ?? 0) / slabs.length;
  async function load(slab: Slab): Promise<void> {
    const [{ first, count, box }, values] = [slab, borrow(slab.count * cellCount(slab.box))];
    await loadSlab(assembly, { ...slab, box: { ...box, y: box.y + south } }, values, () =>
      onProgress(done),
    );
    for (const [block, to] of blocksIn(store, box))
      store.write(block, first, count, (out) => copyOverlap(values, box, out, to, count));
    giveBack(values.buffer);
  }
  await fillStore(store, slabs, lanes, load, (share) => onProgress((done = share)));
}
