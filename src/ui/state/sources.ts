/** Opening data: files, an address, the example or a simulation. */
import { Question, sitesOf, type Layout } from '../../data/dataset';
import type { DataOptions } from '../../data/options';
import { CUSTOM } from '../../estimator/catalogue';
import type { ModelId } from '../../processes';
import { liesOn } from '../../regions/selection';
import type { Settings } from '../../results/settings';
import { DEFAULT_VIEW, type View, AREA_TABS } from '../../sharing/description';
import type { Saved } from '../../sharing/saved';
import {
  DEFAULT_EAST,
  DEFAULT_SIMULATION,
  DEFAULT_STATIONS,
  type Simulation,
} from '../../simulation/settings';
import type { Opened } from '../../workers/protocol';
import { estimate } from './actions';
import { usualDistance } from './distances';
import { download } from './download';
import { client, freshWorker, type JobOptions, refreshField, replaceClient, runJob } from './jobs';
import { servable } from './servable';
import { type Material, START_SETTINGS, type State, useStore } from './store';

const { getState: get, setState: set } = useStore;

interface Opening {
  phase: string;
  find: (options: JobOptions) => Promise<Material> | Material;
  /** Those to start from, or a whole analysis to take up. */
  start: Settings | Saved;
}

/** Without what does not fit these data. */
export function viewOn(opened: Opened, view: View): View {
  const fits = view.selection && liesOn(opened, view.selection);
  return {
    ...view,
    time: Math.min(view.time, opened.times.length - 1),
    selection: fits ? view.selection : undefined,
  };
}

/** The view may have changed while saved results were on show, and with it the opinions. */
export function asOnShow(saved: Saved): Saved {
  const { description, results } = saved;
  const { analysis, view, opinions } = get();
  if (!results || results.analysis !== analysis) return saved;
  return {
    description: { ...description, view, opinions: opinions.map(({ request }) => request) },
    results: { ...results, opinions },
  };
}

const sameSites = (a: Layout, b: Layout): boolean =>
  (['x', 'y'] as const).every((axis) => String(sitesOf(a)[axis]) === String(sitesOf(b)[axis]));

function stateFor(
  opened: Opened,
  start: Opening['start'],
  { provenance }: Material,
): Partial<State> {
  if ('description' in start) {
    const { settings, comparison, seed, view } = start.description;
    const { analysis, second, opinions = [] } = start.results ?? {};
    return { settings, comparison, seed, view: viewOn(opened, view), analysis, second, opinions };
  }
  const { view, settings, source, estimator } = get();
  const { layer, ellipses, hatching, inquiry, selection } = view;
  // What was asked of some data still stands when they are only prepared in another way.
  const asked = start === settings && {
    inquiry,
    selection: source && sameSites(source, opened) ? selection : undefined,
  };
  const tab = asked || !AREA_TABS.includes(view.tab) ? view.tab : DEFAULT_VIEW.tab;
  // Data that were only prepared in another way keep the distance that was chosen.
  const kept = start === settings && source && usualDistance(source) === usualDistance(opened);
  const fresh = start === START_SETTINGS && provenance.kind !== 'simulation';
  const suited = estimator?.layout === sitesOf(opened).kind ? estimator : undefined;
  const inUse = start.prior === CUSTOM && start.model === suited?.id.model;
  const own = suited && (suited.awaitsData === true || inUse) && suited.id;
  return {
    ...(suited && { estimator: { ...suited, awaitsData: false } }),
    settings: servable({
      ...start,
      ...(fresh && opened.window && { window: opened.window }),
      steps: undefined,
      neighbours: undefined,
      distance: kept ? start.distance : usualDistance(opened),
      ...opened.suggested,
      ...(provenance.kind === 'simulation' && { model: start.model }),
      ...(own && { ...own, prior: CUSTOM }),
    }),
    comparison: undefined,
    view: {
      ...DEFAULT_VIEW,
      layer,
      ellipses,
      hatching,
      tab,
      time: opened.notableTime,
      ...asked,
    },
    analysis: undefined,
    second: undefined,
    opinions: [],
  };
}

/** Once its analysis is on show a link is spent, and a reload must restore what has become of it. */
export function forgetLink(): void {
  if (location.hash) history.replaceState(null, '', location.pathname + location.search);
}

/** Opens in a new worker, so that a failure or Cancel leaves the current data and result alone. */
export function open({ phase, find, start }: Opening): void {
  set({ asking: undefined, warnings: [] });
  void runJob(phase, async (options) => {
    const material = await find(options);
    const { provenance, files } = material;
    const fresh = freshWorker();
    try {
      const origin =
        provenance.kind === 'simulation'
          ? provenance
          : { files, options: material.options, review: material.review };
      const opened = await fresh.call('open', origin, options);
      // Stations that cannot be fitted can still be looked at.
      const message = 'grid' in opened ? opened.problem : undefined;
      if (message && get().analysis) throw new Error(`${opened.name}: ${message}`);
      replaceClient(fresh);
      forgetLink();
      const from = 'description' in start ? asOnShow(start) : start;
      set({
        ...stateFor(opened, from, material),
        source: { ...opened, ...material, hasData: true },
        identities: undefined,
        field: undefined,
        sketch: undefined,
        picked: undefined,
        thresholds: undefined,
        waiting: undefined,
        error: message ? { message } : undefined,
      });
      refreshField();
      estimate('description' in from ? from.description : {});
    } catch (error) {
      if (!(error instanceof Question)) throw error;
      set({ asking: { ...material, message: error.message, about: error.about } });
    } finally {
      if (client !== fresh) fresh.close();
    }
  });
}

/** An own estimator stays in use for new data. */
function freshSettings(): Settings {
  const { settings } = get();
  return settings.prior === CUSTOM ? settings : START_SETTINGS;
}

export function openMaterial(material: Material): void {
  open({ phase: 'Reading', find: () => material, start: freshSettings() });
}

export function openFiles(files: File[]): void {
  if (files.length > 0)
    openMaterial({ provenance: { kind: 'files' }, files, options: {}, review: true });
}

/** Reads the files on show again, under other options. */
export function changeOptions(change: DataOptions): void {
  const { source, settings } = get();
  if (!source?.files.length) return;
  const { provenance, files, options } = source;
  open({
    phase: 'Reading',
    find: () => ({ provenance, files, options: { ...options, ...change } }),
    start: settings,
  });
}

const EXAMPLE = 'navy-wind-speeds.nc';
/** The same winds as anomalies, which links and saved analyses may name instead. */
const ANOMALIES = 'navy-winds.nc';

/** Of the example's file that has this name, which by default is that of the data on show. */
export const exampleAddress = (name: string | undefined = get().source?.name): string =>
  new URL(name === ANOMALIES ? ANOMALIES : EXAMPLE, document.baseURI).href;

export function openAddress(typed: string): void {
  const address = typed.trim();
  open({
    phase: 'Downloading',
    find: async (options) => ({
      provenance: { kind: 'address', address },
      files: [await download(address, options)],
      options: {},
      review: true,
    }),
    start: freshSettings(),
  });
}

export function openExample(): void {
  open({
    phase: 'Downloading',
    find: async (options) => ({
      provenance: { kind: 'example' },
      files: [await download(exampleAddress(EXAMPLE), options)],
      options: { deseasonalise: true },
    }),
    start: freshSettings(),
  });
}

/** `model` is the one to fit, which is the simulation's own if that has weights. */
export function simulate(
  model: ModelId,
  simulation: Simulation,
  base: Settings = get().settings,
): void {
  const { west, east = west } = simulation;
  const prior = base.prior === CUSTOM ? CUSTOM : 'wide';
  open({
    phase: 'Simulating',
    find: () => ({ provenance: { kind: 'simulation', simulation }, files: [], options: {} }),
    start: { ...base, prior, model, auto: undefined, nugget: west.nugget + east.nugget > 0 },
  });
}

function simulateUsual(stations?: number): void {
  simulate(
    DEFAULT_SIMULATION.model,
    { ...DEFAULT_SIMULATION, east: DEFAULT_EAST, stations },
    freshSettings(),
  );
}

export const simulateDefault = (): void => simulateUsual();
export const simulateNetwork = (): void => simulateUsual(DEFAULT_STATIONS);
