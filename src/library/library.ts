/** The library's functions, on any host. The command line is a shell over the same ones. */
import type { Context } from '../api/analyser';
import { simulateData } from '../api/data';
import type { GivenSettings } from '../api/defaults';
import { fitData } from '../api/fit';
import type { FitReport } from '../api/fit-report';
import { asPrinted } from '../api/printed';
import { simulationFile, simulationFrom } from '../api/simulate';
import { Refusal, requireNone, requireWhole } from '../data/refusal';
import { estimatorFileOf } from '../estimator/file';
import { figureOptionsIn } from '../figures/options';
import { type Checkpoint, checkpointFor } from '../jobs/checkpoint';
import { DEFAULT_METHOD } from '../methods';
import { RESAMPLES } from '../methods/neural';
import { DEFAULT_SEED } from '../results/settings';
import { MAX_THREADS } from '../workers/pool';
import { contentsOf, handleFor } from './handles';
import { type Host, sourceFrom, diskOf } from './host';
import type { Call } from './call';
import { mapOn, mergeOn } from './maps';
import { openOn } from './opening';
import { stemOf, writeParts } from './parts';
import {
  type AnalysisOptions,
  type Control,
  type Library,
  type TailmapData,
  type TailmapMap,
  type FitSettings,
} from './types';

type Running = Pick<AnalysisOptions, keyof Control | 'threads' | 'estimator'>;

/** Parts a call's options into the settings of any analysis, and the rest. */
function sorted<Options extends AnalysisOptions>(
  options: Options,
): {
  given: GivenSettings;
  control: Running;
  seed: number;
  bootstrap?: number;
  rest: Omit<Options, keyof AnalysisOptions>;
} {
  const { model, prior, margins, nugget, tau, lag, level, steps, distance, ...others } = options;
  const {
    signal,
    onProgress,
    threads,
    estimator,
    seed = DEFAULT_SEED,
    bootstrap,
    ...rest
  } = others;
  return {
    given: { model, prior, margins, nugget, tau, lag, level, steps, distance },
    control: { signal, onProgress, threads, estimator },
    seed,
    bootstrap: bootstrap === true ? RESAMPLES.bare : bootstrap === false ? undefined : bootstrap,
    rest: rest as Omit<Options, keyof AnalysisOptions>,
  };
}

export function libraryOn(host: Host): Library {
  async function controlled<Result>(
    { signal, onProgress }: Control,
    work: (checkpoint: Checkpoint) => Promise<Result>,
  ): Promise<Result> {
    signal?.throwIfAborted();
    // A reader would report the abort as a fault of its file.
    return work(checkpointFor(signal, onProgress)).finally(() => signal?.throwIfAborted());
  }

  function inContext<Result>(
    control: Running,
    work: (context: Context) => Promise<Result>,
  ): Promise<Result> {
    const { signal, threads } = control;
    return controlled(control, async (checkpoint) => {
      if (threads !== undefined)
        requireWhole('The number of threads', threads, 1, MAX_THREADS, 'threads');
      const source =
        control.estimator === undefined
          ? undefined
          : await sourceFrom(host, control.estimator, 'The estimator', signal);
      const estimator = source && estimatorFileOf(source.name, source.read(0, source.size));
      return host.withThreads(threads, signal, (executorFor) =>
        work({ checkpoint, executorFor, weights: host.weights, estimator }),
      );
    });
  }

  /** For work in the data's units, whose code loads on demand. */
  const inUnits =
    <Options extends Running, Result>(
      load: () => Promise<(call: Call, options: Options) => Promise<Result>>,
    ) =>
    async (handle: TailmapData, options?: Options): Promise<Result> => {
      const [contents, { signal, onProgress, threads, estimator, ...rest }] = [
        contentsOf(handle),
        options ?? ({} as Options),
      ];
      const work = await load();
      return inContext({ signal, onProgress, threads, estimator }, (context) =>
        work({ host, context, contents }, rest as Options),
      );
    };

  return {
    open: (input, { signal, onProgress, threads, ...options } = {}) =>
      inContext({ signal, onProgress, threads }, (context) =>
        openOn(host, context, [input].flat(), options, signal),
      ),

    async fit(handle, settings = {}): Promise<FitReport> {
      const { data, files } = contentsOf(handle);
      if ('part' in data.dataset)
        throw new Refusal('A part of the data can only be mapped (--part).');
      // A method on a few sites has models and margins of its own, which the api tells apart.
      const { given, control, seed, bootstrap, rest } = sorted(
        settings as FitSettings & AnalysisOptions,
      );
      const { method = DEFAULT_METHOD.id, parts: folder, ...options } = rest;
      if (folder !== undefined) await diskOf(host, 'parts').makeFolder(folder);
      const order = { method, given, options: { ...options, bootstrap }, seed };
      const { report, result } = await inContext(control, (context) =>
        fitData(data, order, context),
      );
      if (folder !== undefined)
        await writeParts(
          diskOf(host, 'parts'),
          // Members of different archives often have one name.
          `${folder}/${stemOf(files.length === 1 ? files[0] : report.file)}.${method}`,
          result,
          handle,
        );
      return asPrinted(report);
    },

    async map(handle, settings = {}): Promise<TailmapMap> {
      const contents = contentsOf(handle);
      const { given, control, seed, bootstrap, rest } = sorted(settings);
      const [figure, { window, neighbours, out, memory, part, ...others }] = figureOptionsIn(rest);
      requireNone(others);
      const order = { given: { ...given, window, neighbours }, bootstrap, seed };
      return inContext(control, (context) =>
        mapOn(
          host,
          context,
          contents,
          order,
          { out, memory, part, threads: control.threads },
          figure,
        ),
      );
    },

    levels: inUnits(async () => (await import('./risks')).levelsOn),
    risk: inUnits(async () => (await import('./risks')).riskOn),
    events: inUnits(async () => (await import('./risks')).eventsOn),
    compare: inUnits(async () => (await import('./risks')).compareOn),
    predict: inUnits(async () => (await import('./predict')).predictOn),
    score: inUnits(async () => (await import('./predict')).scoreOn),

    merge: (parts, { signal, onProgress, out, ...rest } = {}) =>
      controlled({ signal, onProgress }, async () => {
        const [figure, others] = figureOptionsIn(rest);
        requireNone(others);
        const sources = [parts]
          .flat()
          .map((part, i) => sourceFrom(host, part, `part ${i + 1}`, signal));
        return mergeOn(host, await Promise.all(sources), out, figure);
      }),

    simulate: ({ signal, onProgress, out, ...choices } = {}) =>
      controlled({ signal, onProgress }, async (checkpoint) => {
        const simulation = simulationFrom(choices);
        if (out !== undefined) await diskOf(host, 'out').requireWritable(out, []);
        await checkpoint({ phase: 'Simulating', done: 0, total: 0 });
        const data = simulateData(simulation);
        if (out !== undefined) await diskOf(host, 'out').writeWhole(out, simulationFile(data));
        return handleFor(data, {
          files: [data.dataset.name],
          sources: [],
          fingerprint: () => JSON.stringify(simulation),
        });
      }),
  };
}
