/** A map of the data, with credible intervals or those of the bootstrap. */
import { requireGrid, unitOf } from '../data/dataset';
import type { DataOptions } from '../data/options';
import { DEFAULT_METHOD } from '../methods';
import { bootstrapMap } from '../neural/bootstrap';
import { PROCESSES } from '../processes';
import { adviceFor, troublesOfMap } from '../results/advice';
import type { Analysis, MapAnalysis } from '../results/analysis';
import { type ChoiceReport, reportChoice } from '../results/choice';
import { type Overview, overviewOf } from '../results/overview';
import { INTERVAL_METHODS } from '../results/row';
import { periodOf, type Settings, settingsInUse } from '../results/settings';
import { STATUSES, worded } from '../results/status';
import { countWarnings, mapWarnings } from '../results/warnings';
import type { MapExport } from '../sharing/exports/record';
import { type AdviceReport, limitsFor, reportAdvice } from './advice';
import type { Context, Mapping } from './analyser';
import { withModelChosen } from './auto';
import { type Data, warningsAbout } from './data';
import { completeSettings, type GivenSettings } from './defaults';
import { checkSettings, requireMappable, requireSeed } from './settings';

export type Resampling = Required<Analysis>['bootstrap'];

/** A map, or under a regional model one fit to the whole region. */
export async function analyse(
  data: Data,
  settings: Settings,
  context: Context,
  mapping: Mapping = {},
): Promise<Analysis> {
  await checkSettings(data, settings, context);
  if (!PROCESSES[settings.model].regional) requireMappable(settings);
  return mapped(data, settings, context, mapping);
}

async function mapped(
  data: Data,
  wanted: Settings,
  context: Context,
  mapping: Mapping,
): Promise<Analysis> {
  const { settings, choice } = await withModelChosen(data, wanted, 'map', context);
  return { ...(await data.analyser.analyse(settings, context, mapping)), choice };
}

export async function withBootstrap(
  data: Data,
  analysis: MapAnalysis,
  bootstrap: Resampling,
  context: Context,
): Promise<MapAnalysis> {
  const { settings } = analysis;
  await checkSettings(data, settings, context, DEFAULT_METHOD, { bootstrap: bootstrap.resamples });
  requireSeed(bootstrap.seed);
  const { estimator } = await context.weights.grid(settings, context.estimator);
  const dataset = periodOf(requireGrid(data.dataset), settings);
  const map = await bootstrapMap(dataset, analysis.map, {
    ...context,
    ...bootstrap,
    settings,
    estimator,
  });
  return { ...analysis, map, bootstrap };
}

/** As `tailmap map` prints it. */
export interface MapReport extends Overview, Partial<Settings>, Partial<Resampling> {
  files: string[];
  out?: string;
  variable: string;
  unit: string;
  preparation: DataOptions;
  weights: string;
  intervals: string;
  blockLength?: number;
  choice?: ChoiceReport;
  /** At most two, and each is among the warnings too. */
  advice: AdviceReport[];
  warnings: string[];
}

export interface MapOrder {
  given: GivenSettings;
  /** The number of resamples. */
  bootstrap?: number;
  seed: number;
}

/** As the command line and the library run it: what is not given is chosen. */
export async function mapData(
  data: Data,
  { given, bootstrap: resamples, seed }: MapOrder,
  context: Context,
): Promise<{ report: Omit<MapReport, 'files'>; exported: MapExport }> {
  const { preparation, simulation } = data;
  const settings = await completeSettings(data, given, DEFAULT_METHOD, context);
  // All of it before the map, so that a mistake in the bootstrap's settings does not cost one.
  await checkSettings(data, settings, context, DEFAULT_METHOD, { bootstrap: resamples });
  requireMappable(settings);
  requireSeed(seed);
  const { map, ...about } = await mapped(data, settings, context, {});
  if (!map) throw new Error('A mappable model gave no map.');
  const analysis =
    resamples === undefined
      ? { ...about, map }
      : await withBootstrap(data, { ...about, map }, { resamples, seed }, context);

  const dataset = periodOf(data.dataset, settings);
  const { status, columns } = analysis.map;
  const uncounted = status.some(
    (code, site) => STATUSES[code] === 'ok' && Number.isNaN(columns.chi_empirical?.[site]),
  );
  const overview = overviewOf(analysis.map);
  const advice = adviceFor(
    troublesOfMap(overview),
    analysis.settings,
    await limitsFor(data, settings, context),
    data.advice.length,
  );
  const report = {
    variable: dataset.variable.name,
    unit: unitOf(dataset),
    preparation,
    ...settingsInUse(analysis.settings),
    choice: analysis.choice && reportChoice(analysis.choice),
    weights: analysis.weights,
    intervals: INTERVAL_METHODS[analysis.map.intervals],
    ...(analysis.bootstrap && { ...analysis.bootstrap, blockLength: analysis.map.blockLength }),
    ...overview,
    advice: reportAdvice(data, advice),
    warnings: [
      ...warningsAbout(data),
      ...countWarnings(settings, data.dataset.fields.count, uncounted),
      ...mapWarnings(overview).map(worded(dataset)),
      ...advice.map(({ message }) => worded(dataset)(message)),
    ],
  };
  return { report, exported: { ...dataset, options: preparation, simulation, analysis, seed } };
}
