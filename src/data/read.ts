/** From files of any kind to one data set. Everything is checked before any values are loaded. */
import { unwatched } from '../jobs/checkpoint';
import { about } from './about';
import type { Container } from './cf/container';
import { loadInto } from './cf/load';
import { type Plan, planReading, requireWithinLimit } from './cf/plan';
import { type AnyDataset, sitesOf } from './dataset';
import { cellCount } from './fields';
import { openAll } from './formats/gather';
import { joinSites, joinTimes } from './join';
import type { ReadOptions } from './options';
import { Refusal } from './refusal';
import type { ByteSource } from './source';

function requireSensible({ box, speed }: ReadOptions): void {
  if (box && !(box.length === 4 && box.every(Number.isFinite) && box[1] <= box[3])) {
    throw new Refusal(
      'A box is four numbers: west, south, east and north, with south below north.',
    );
  }
  if (speed && speed.length !== 2) throw new Refusal('A speed needs the names of two components.');
}

async function assemble(
  plans: Plan[],
  options: ReadOptions,
  onProgress: (share: number) => Promise<void>,
): Promise<AnyDataset> {
  const [{ name: firstName, variable, variables, choices, table }] = plans;
  const name = plans.length === 1 ? firstName : `${firstName} and ${plans.length - 1} more`;
  const notes = [...new Set(plans.flatMap((plan) => plan.notes))];
  const [sites, times] = [joinSites(plans), joinTimes(plans, options, notes)];
  const layout = sites.joined;
  const { size } = sitesOf(layout);
  const length = times.joined.length * cellCount(size);
  await about(name, () => requireWithinLimit(length));

  const alsoMissing = (options.missing ?? []).map(Number);
  const components = plans[0].sources.map(() => new Float32Array(length).fill(NaN));
  for (const [p, plan] of plans.entries()) {
    const { all, time, space } = plan.axes;
    const steps = times.places[p].map((t) => t * cellCount(size));
    const offsets = all.map((dimension) => {
      const targets = plan.offsets.get(dimension) ?? steps;
      return 'site' in space && dimension === space.site
        ? targets.map((i) => (i < 0 ? -1 : sites.places[p][i]))
        : targets;
    });
    // A file without a time dimension is one step.
    if (!time && steps[0] < 0) continue;
    for (const [c, out] of components.entries()) {
      const report = (share: number): Promise<void> =>
        onProgress((p + (c + share) / components.length) / plans.length);
      const loading = {
        variable: plan.sources[c],
        offsets,
        alsoMissing,
        first: p === 0,
        onProgress: report,
      };
      await about(plan.name, () => loadInto(time ? out : out.subarray(steps[0]), loading));
    }
  }
  const [values, northward] = [components[0], components.at(1)];
  northward?.forEach((v, i) => (values[i] = Math.sqrt(values[i] ** 2 + v ** 2)));
  const fields = { ...size, count: times.joined.length, values };
  return {
    ...layout,
    name,
    variable,
    variables,
    choices,
    table,
    notes,
    times: times.joined,
    fields,
  };
}

export async function readDatasets(
  sources: ByteSource[],
  options: ReadOptions = {},
  onProgress: (share: number) => Promise<void> = unwatched,
): Promise<AnyDataset> {
  requireSensible(options);
  const opened = new Map<ByteSource, Container>();
  try {
    await openAll(sources, options, opened);
    const plans: Plan[] = [];
    for (const [{ name }, container] of [...opened].sort(([a], [b]) =>
      a.name.localeCompare(b.name, 'en', { numeric: true }),
    )) {
      const variable = options.variable ?? plans.at(0)?.sources[0].name;
      plans.push(await about(name, () => planReading(container, name, { ...options, variable })));
    }
    return await assemble(plans, options, onProgress);
  } finally {
    for (const container of opened.values()) container.close?.();
  }
}
