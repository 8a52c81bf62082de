/** `open`: from a program's inputs and options to data. */
import { version } from '../../package.json';
import { openData } from '../api/data';
import { requireMemory, spillLimits, within } from '../api/memory';
import { digestOf, fingerprintOf } from '../data/digest';
import type { DataOptions } from '../data/options';
import { dataOptionsSchema } from '../data/options-schema';
import { partOrderOf } from '../data/parts';
import { Refusal, requireNone, requireWhole } from '../data/refusal';
import type { ByteSource } from '../data/source';
import type { Scratch, Spill } from '../data/store';
import { MAX_WINDOW, MIN_WINDOW } from '../estimator/limits';
import type { Job } from '../jobs/executor';
import { once } from '../math/once';
import { handleFor } from './handles';
import { diskOf, type Host, sourceFrom, bounded } from './host';
import type { Control, DataInput, OpenOptions, TailmapData } from './types';

function checkedOptions(options: object): DataOptions {
  const given = Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined),
  );
  requireNone(
    Object.fromEntries(
      Object.entries(given).filter(([name]) => !Object.hasOwn(dataOptionsSchema.shape, name)),
    ),
  );
  const issue = dataOptionsSchema.safeParse(given).error?.issues[0];
  if (issue)
    throw new Refusal(`The option ${issue.path.join('.')} is not valid: ${issue.message}.`);
  return given;
}

export async function openOn(
  host: Host,
  job: Job,
  inputs: readonly DataInput[],
  {
    sites,
    memory,
    part,
    window = MAX_WINDOW,
    workFolder,
    ...options
  }: Omit<OpenOptions, keyof Control | 'threads'>,
  signal?: AbortSignal,
): Promise<TailmapData> {
  const preparation = checkedOptions(options);
  if (inputs.length === 0) throw new Refusal('There is nothing to open.');
  if (memory !== undefined) requireMemory(memory);
  if (part !== undefined) requireWhole('The window', window, MIN_WINDOW, MAX_WINDOW, 'window');
  const order = part === undefined ? undefined : partOrderOf(part, window);
  const disk =
    (memory ?? workFolder) === undefined
      ? host.disk
      : diskOf(host, memory === undefined ? 'workFolder' : 'memory');

  const files = await Promise.all(
    inputs.map((one, i) =>
      sourceFrom(host, one, inputs.length > 1 ? `data ${i + 1}` : 'data', signal),
    ),
  );
  const sources =
    sites === undefined
      ? files
      : [
          ...files,
          { ...(await sourceFrom(host, sites, 'sites', signal)), listsSites: true as const },
        ];
  const onDisk = sources.every(({ stamp }) => stamp);
  const identity = onDisk
    ? once(() =>
        digestOf(
          JSON.stringify([version, sources.map(({ stamp }) => stamp?.()), preparation, order]),
        ),
      )
    : undefined;

  const megabytes = memory ?? host.memory?.usual ?? Infinity;
  const limits = spillLimits(megabytes);
  const spill: Spill | undefined = disk && {
    ...limits,
    open(name, bytes): Promise<Scratch> {
      const folder =
        workFolder !== undefined && identity
          ? { path: workFolder, identity: identity() }
          : undefined;
      // How far a file has been filled is counted in slabs.
      return Promise.resolve(disk.openScratch(folder, `${name}.${Math.round(limits.slab)}`, bytes));
    },
  };
  const data = await openData(
    sources,
    preparation,
    { ...within(bounded(host, job, memory), 1e6 * megabytes), spill },
    order,
  );
  const names = (list: ByteSource[]): string[] => list.map(({ name }) => name);
  return handleFor(data, {
    files: names(files),
    sources: names(sources),
    fingerprint: once(() => fingerprintOf(sources)),
    identity,
    workFolder,
    memory,
  });
}
