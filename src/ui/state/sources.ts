/** Opening data: files, an address, the example or a simulation. */
import { DEFAULT_SETTINGS, type Settings } from '../../analysis/settings';
import {
  DEFAULT_EAST,
  DEFAULT_SIMULATION,
  type Simulation,
} from '../../analysis/simulation-settings';
import { Question } from '../../data/dataset';
import type { DataOptions } from '../../data/options';
import { type CallOptions, WorkerClient } from '../../workers/client';
import type { FilesOrigin, Origin } from '../../workers/protocol';
import { estimate, servable } from './actions';
import { download } from './download';
import { client, refreshField, refreshThresholds, replaceClient, runJob } from './jobs';
import { useStore } from './store';

const { getState: get, setState: set } = useStore;

interface Opening {
  phase: string;
  find: (options: CallOptions) => Promise<Origin> | Origin;
  settings: Settings;
  isExample?: boolean;
}

/** Opens in a new worker, so that a failure or Cancel leaves the current data and result alone. */
function open({ phase, find, settings, isExample = false }: Opening): void {
  set({ asking: undefined });
  void runJob(phase, async (options) => {
    const origin = await find(options);
    const fresh = new WorkerClient();
    try {
      const opened = await fresh.call('open', origin, options);
      const error = 'grid' in opened ? opened.problem : undefined;
      if (error && get().analysis) throw new Error(`${opened.name}: ${error}`);
      replaceClient(fresh);
      set({
        source: { ...opened, origin, isExample },
        settings: servable(settings),
        time: opened.notableTime,
        error,
        analysis: undefined,
        field: undefined,
        thresholds: undefined,
        pixel: undefined,
        opinions: [],
      });
      refreshField();
      refreshThresholds();
      estimate();
    } catch (error) {
      if (!(error instanceof Question && 'files' in origin)) throw error;
      set({ asking: { ...origin, message: error.message, about: error.about } });
    } finally {
      if (client !== fresh) fresh.close();
    }
  });
}

export function openFiles(files: File[], options: DataOptions = {}): void {
  if (files.length > 0)
    open({ phase: 'Reading', find: () => ({ files, options }), settings: DEFAULT_SETTINGS });
}

/** Reads the files on show again, under other options. */
export function changeOptions(change: DataOptions): void {
  const { source, settings } = get();
  if (!source || !('files' in source.origin)) return;
  const { files, options } = source.origin;
  open({
    phase: 'Reading',
    find: () => ({ files, options: { ...options, ...change } }),
    settings,
    isExample: source.isExample,
  });
}

const downloadFrom =
  (address: string) =>
  async (options: CallOptions): Promise<FilesOrigin> => ({
    files: [await download(address, options)],
    options: {},
  });

export function openAddress(address: string): void {
  open({ phase: 'Downloading', find: downloadFrom(address), settings: DEFAULT_SETTINGS });
}

export function openExample(): void {
  const find = downloadFrom(new URL('navy-winds.nc', document.baseURI).href);
  // Sixteen of its 2.5° cells would span several climates.
  open({
    phase: 'Downloading',
    find,
    settings: { ...DEFAULT_SETTINGS, window: 8 },
    isExample: true,
  });
}

export function simulate(simulation: Simulation, base: Settings = get().settings): void {
  const { model, west, east = west } = simulation;
  const settings: Settings = {
    ...base,
    prior: 'wide',
    model,
    nugget: west.nugget + east.nugget > 0,
  };
  open({ phase: 'Simulating', find: () => ({ simulation }), settings });
}

export function simulateDefault(): void {
  simulate({ ...DEFAULT_SIMULATION, east: DEFAULT_EAST }, DEFAULT_SETTINGS);
}
