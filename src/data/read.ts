/** From files of any kind to one data set. Everything is checked before any values are loaded. */
import { unwatched } from '../jobs/checkpoint';
import { about } from './about';
import type { Container } from './cf/container';
import { requireWithinLimit } from './cf/limits';
import { loadInto } from './cf/load';
import { type Plan, planReading, regularised } from './cf/plan';
import { candidatesIn } from './cf/variables';
import { type AnyDataset, sitesOf } from './dataset';
import { cellCount } from './fields';
import { openAll } from './formats/gather';
import { joinSites } from './join/sites';
import { joinTimes } from './join/times';
import type { ReadOptions } from './options';
import { Refusal } from './refusal';
import type { ByteSource } from './source';
import { type Holding, requireOneWay, type Wanted, wantedFrom } from './wanted';

function requireBox({ box }: ReadOptions): void {
  if (box && !(box.length === 4 && box.every(Number.isFinite) && box[1] <= box[3]))
    throw new Refusal(
      'A box is four numbers: west, south, east and north, with south below north.',
    );
}

/** For each of a plan's dimensions, what each index adds to a value's place. `steps` has those of its times. */
function offsetsOf({ source, offsets }: Plan, steps: Int32Array, sites: Int32Array): Int32Array[] {
  const { all, space } = source.axes;
  return all.map((dimension) => {
    const targets = offsets.get(dimension) ?? steps;
    return 'site' in space && dimension === space.site
      ? targets.map((i) => (i < 0 ? -1 : sites[i]))
      : targets;
  });
}

/** `parts` has the plans of each variable that is read. */
async function assemble(
  parts: Plan[][],
  { variables, result, term }: Wanted,
  options: ReadOptions,
  notes: string[],
  onProgress: (share: number) => Promise<void>,
): Promise<AnyDataset> {
  const plans = parts.flat();
  const [{ name: firstName, choices, table }] = plans;
  const files = new Set(plans.map((plan) => plan.name)).size;
  const name = files === 1 ? firstName : `${firstName} and ${files - 1} more`;
  notes.unshift(...new Set(plans.flatMap((plan) => plan.notes)));
  const [sites, times] = [joinSites(parts, notes), joinTimes(parts, options, notes)];
  const { size } = sitesOf(sites.joined);
  const length = times.joined.length * cellCount(size);
  await about(name, () => requireWithinLimit(length));

  const alsoMissing = (options.missing ?? []).map(Number);
  const values = new Float32Array(length);
  const out = term ? new Float32Array(length) : values;
  let loaded = 0;
  for (const [k, part] of parts.entries()) {
    out.fill(NaN);
    for (const plan of part) {
      const p = loaded++;
      const { variable, axes } = plan.source;
      const steps = times.places[p].map((t) => t * cellCount(size));
      // A file without a time dimension is one step.
      if (!axes.time && steps[0] < 0) continue;
      const loading = {
        variable,
        offsets: offsetsOf(plan, steps, sites.places[p]),
        alsoMissing,
        first: plan === part[0],
        onProgress: (share: number): Promise<void> => onProgress((p + share) / plans.length),
      };
      await about(plan.name, () => loadInto(axes.time ? out : out.subarray(steps[0]), loading));
    }
    for (let i = 0; term && i < length; i++) values[i] += term(out[i], k);
  }
  for (let i = 0; options.speed && i < length; i++) values[i] = Math.sqrt(values[i]);
  return {
    ...sites.joined,
    ...{ name, variable: result, variables, choices, table },
    notes: [...new Set(notes)],
    times: times.joined,
    fields: { ...size, count: times.joined.length, values },
  };
}

export async function readDatasets(
  sources: ByteSource[],
  options: ReadOptions = {},
  onProgress: (share: number) => Promise<void> = unwatched,
): Promise<AnyDataset> {
  requireBox(options);
  requireOneWay(options);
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
          part.push(await about(name, () => planReading(container, name, source, options)));
      }
    }
    return await assemble(parts, wanted, options, notes, onProgress);
  } finally {
    for (const container of opened.values()) container.close?.();
  }
}
