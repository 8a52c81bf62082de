/** A map of the data, with credible intervals or those of the bootstrap. */
import { requireGrid, unitOf } from '../data/dataset';
import type { DataOptions } from '../data/options';
import { gridRows, type Part } from '../data/parts';
import { Refusal } from '../data/refusal';
import type { Limits } from '../estimator/limits';
import { DEFAULT_METHOD } from '../methods';
import { leadOf } from '../pictures/lead';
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
import { type AdviceReport, limitsFor, reportAdvice, reportRemedies } from './advice';
import { type Context, type Mapping, type Resampling } from './analyser';
import { withModelChosen } from './auto';
import { type Data, warningsAbout } from './data';
import { completeSettings, type GivenSettings } from './defaults';
import { checkSettings, requireMappable, requireSeed } from './settings';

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
  return { ...(await data.analyser.bootstrap(analysis, bootstrap, context)), bootstrap };
}

/** As `tailmap map` prints it. */
export interface MapReport extends Overview, Partial<Settings>, Partial<Resampling> {
  files: string[];
  out?: string;
  /** As in "2/8". */
  part?: string;
  /** How many pixels an interrupted run had finished. */
  resumed?: number;
  variable: string;
  unit: string;
  preparation: DataOptions;
  weights: string;
  intervals: string;
  blockLength?: number;
  choice?: ChoiceReport;
  /** The result in plain words. */
  summary: string;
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

/** What is known of a map's data, by whoever read them. */
export interface Remarks {
  /** In the whole record. */
  fields: number;
  warnings: string[];
  advice: AdviceReport[];
}

export function reportOf(
  exported: MapExport,
  remarks: Remarks,
  limits: Limits,
): Omit<MapReport, 'files'> {
  const [{ analysis, variable, options }, word] = [exported, worded(exported)];
  const { settings, map, choice, weights, bootstrap } = analysis;
  const uncounted = map.status.some(
    (code, site) => STATUSES[code] === 'ok' && Number.isNaN(map.columns.chi_empirical?.[site]),
  );
  const overview = overviewOf(map);
  const advice = reportRemedies(
    exported,
    adviceFor(troublesOfMap(overview), settings, limits, remarks.advice.length),
  );
  return {
    variable: variable.name,
    unit: unitOf(exported),
    preparation: options,
    ...settingsInUse(settings),
    choice: choice && reportChoice(choice),
    weights,
    intervals: INTERVAL_METHODS[map.intervals],
    ...(bootstrap && { ...bootstrap, blockLength: map.blockLength }),
    summary: leadOf(exported, analysis, remarks.advice.length > 0).sentences.join(' '),
    ...overview,
    advice: [...remarks.advice, ...advice],
    warnings: [
      ...remarks.warnings,
      ...countWarnings(settings, remarks.fields, uncounted),
      ...mapWarnings(overview).map(word),
      ...advice.map(({ message }) => message),
    ],
  };
}

/** Both would have to look at the whole grid. */
function requireDivisible(
  { window: widest }: Part,
  { auto, window }: Settings,
  resamples?: number,
): void {
  if (auto)
    throw new Refusal(
      'Each part would choose its own model, so choose one first on a region or with "tailmap fit", and name it (--model).',
    );
  if (resamples !== undefined)
    throw new Refusal(
      'Each part would choose its own blocks of fields, so a bootstrap cannot be made in parts (--bootstrap).',
    );
  if (window > widest)
    throw new Refusal(`This part was opened for windows of up to ${widest} cells (--window).`);
}

/** As the command line and the library run it: what is not given is chosen. A part's export has only its own rows. */
export async function mapData(
  data: Data,
  { given, bootstrap: resamples, seed }: MapOrder,
  context: Context,
  mapping: Mapping = {},
): Promise<{ report: Omit<MapReport, 'files'>; exported: MapExport; remarks: Remarks }> {
  const { preparation, simulation } = data;
  const settings = await completeSettings(data, given, DEFAULT_METHOD, context);
  // All of it before the map, so that a mistake in the bootstrap's settings does not cost one.
  await checkSettings(data, settings, context, DEFAULT_METHOD, { bootstrap: resamples });
  requireMappable(settings);
  requireSeed(seed);
  const dataset = periodOf(data.dataset, settings);
  const part = 'grid' in dataset ? dataset.part : undefined;
  if (part) requireDivisible(part, settings, resamples);
  const { map, ...about } = await mapped(data, settings, context, mapping);
  if (!map) throw new Error('A mappable model gave no map.');
  const analysis =
    resamples === undefined
      ? { ...about, map }
      : await withBootstrap(data, { ...about, map }, { resamples, seed }, context);

  const rows = part && { grid: gridRows(requireGrid(dataset).grid, part.area.y, part.area.height) };
  const exported = { ...dataset, ...rows, options: preparation, simulation, analysis, seed };
  const remarks = {
    fields: data.dataset.fields.count,
    warnings: warningsAbout(data),
    advice: reportAdvice(data, []),
  };
  return {
    report: reportOf(exported, remarks, await limitsFor(data, settings, context)),
    exported,
    remarks,
  };
}
