/** The library's four functions, on any host. The command line is a shell over the same ones. */
import type { Context } from '../api/analyser';
import { openData, simulateData } from '../api/data';
import type { GivenSettings } from '../api/defaults';
import { fitData } from '../api/fit';
import type { FitReport } from '../api/fit-report';
import { mapData } from '../api/map';
import { asPrinted } from '../api/printed';
import { simulationFile, simulationFrom } from '../api/simulate';
import type { DataOptions } from '../data/options';
import { dataOptionsSchema } from '../data/options-schema';
import { Refusal, requireNone, requireWhole } from '../data/refusal';
import type { ByteSource } from '../data/source';
import { type Checkpoint, checkpointFor } from '../jobs/checkpoint';
import { DEFAULT_METHOD } from '../methods';
import { RESAMPLES } from '../methods/neural';
import { DEFAULT_SEED } from '../results/settings';
import { columnsOf } from '../sharing/exports/columns';
import { writeMap } from '../sharing/exports/files';
import { formatOfPath, type MapFormat, requireFormatFor } from '../sharing/exports/formats';
import { MAX_THREADS } from '../workers/pool';
import { contentsOf, handleFor } from './handles';
import { type Disk, type Host, sourceFrom } from './host';
import { stemOf, writeParts } from './parts';
import type { AnalysisOptions, Control, Library, TailmapMap } from './types';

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
  function diskFor(option: string): Disk {
    if (!host.disk)
      throw new Refusal(
        `The option ${option} needs Node, since a browser has no files to write to.`,
      );
    return host.disk;
  }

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
      const estimator = source && {
        name: source.name,
        text: new TextDecoder().decode(source.read(0, source.size)),
      };
      return host.withThreads(threads, signal, (executorFor) =>
        work({ checkpoint, executorFor, weights: host.weights, estimator }),
      );
    });
  }

  return {
    open: (input, { signal, onProgress, sites, ...options } = {}) =>
      controlled({ signal, onProgress }, async (checkpoint) => {
        const preparation = checkedOptions(options);
        const inputs = [input].flat();
        if (inputs.length === 0) throw new Refusal('There is nothing to open.');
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
        const names = (list: ByteSource[]): string[] => list.map(({ name }) => name);
        return handleFor(
          await openData(sources, preparation, checkpoint),
          names(files),
          names(sources),
        );
      }),

    async fit(handle, settings = {}): Promise<FitReport> {
      const { data, files } = contentsOf(handle);
      const { given, control, seed, bootstrap, rest } = sorted(settings);
      const { method = DEFAULT_METHOD.id, parts: folder, ...options } = rest;
      if (folder !== undefined) await diskFor('parts').makeFolder(folder);
      const order = { method, given, options: { ...options, bootstrap }, seed };
      const { report, result } = await inContext(control, (context) =>
        fitData(data, order, context),
      );
      if (folder !== undefined)
        await writeParts(
          diskFor('parts'),
          // Members of different archives often have one name.
          `${folder}/${stemOf(files.length === 1 ? files[0] : report.file)}.${method}`,
          result,
          handle,
        );
      return asPrinted(report);
    },

    async map(handle, settings = {}): Promise<TailmapMap> {
      const { data, files, sources } = contentsOf(handle);
      const { given, control, seed, bootstrap, rest } = sorted(settings);
      const { window, neighbours, out, ...others } = rest;
      requireNone(others);
      if (out !== undefined) {
        requireFormatFor(data.dataset, formatOfPath(out));
        await diskFor('out').requireWritable(out, sources);
      }
      const order = { given: { ...given, window, neighbours }, bootstrap, seed };
      const { report, exported } = await inContext(control, (context) =>
        mapData(data, order, context),
      );
      if (out !== undefined) {
        const { pieces, warning } = writeMap(exported, formatOfPath(out));
        await diskFor('out').writeWhole(out, pieces);
        if (warning) report.warnings.push(warning);
      }

      const columns = Object.fromEntries(
        Object.values(columnsOf(exported.analysis))
          .flat()
          .map((name) => [name, exported.analysis.map.columns[name]]),
      );
      return Object.defineProperties(asPrinted({ files, out, ...report }), {
        columns: { value: columns },
        toBlob: {
          value: (format: MapFormat): Blob => new Blob([...writeMap(exported, format).pieces]),
        },
      }) as TailmapMap;
    },

    simulate: ({ signal, onProgress, out, ...choices } = {}) =>
      controlled({ signal, onProgress }, async (checkpoint) => {
        const simulation = simulationFrom(choices);
        if (out !== undefined) await diskFor('out').requireWritable(out, []);
        await checkpoint({ phase: 'Simulating', done: 0, total: 0 });
        const data = simulateData(simulation);
        if (out !== undefined) await diskFor('out').writeWhole(out, simulationFile(data));
        return handleFor(data, [data.dataset.name], []);
      }),
  };
}
