/** The one place where settings are checked, whichever shell they come from. Each refusal names its flag. */
import { MARGINS } from '../data/censor';
import { type LayoutKind, sitesOf } from '../data/dataset';
import {
  flagOf,
  Refusal,
  requireAmong,
  requireBetween,
  requireWhole,
  unknownOption,
} from '../data/refusal';
import { CUSTOM, DEFAULT_ESTIMATOR, type EstimatorId, PRIOR_NAMES } from '../estimator/catalogue';
import { LIMITS, STATION_LIMITS } from '../estimator/limits';
import { stationModelOf, requireRanks } from '../estimator/stations/estimator';
import { DEFAULT_METHOD, METHODS, takersOf } from '../methods';
import { ANY_TAU, type Method, kindOf } from '../methods/method';
import { checkOption, onlyFor, type OptionValues, withDefaults } from '../methods/options';
import { MODEL_IDS, PROCESSES } from '../processes';
import {
  levelsAt,
  MAX_SEED,
  periodLength,
  returnPeriodsAt,
  type Settings,
} from '../results/settings';
import type { Context } from './analyser';
import { candidatesFor } from './auto';
import type { Data } from './data';
import type { SiteChoice } from './site';

export function requireSeed(seed: unknown): void {
  requireWhole('The seed', seed, 0, MAX_SEED, 'seed');
}

export function requireSteps({ steps }: Pick<Settings, 'steps'>, fields: number): void {
  if (steps === undefined) return;
  if (!Array.isArray(steps) || steps.length !== 2)
    throw new Refusal('The steps must be two numbers, the first and the last (--steps).');
  requireWhole('The first step', steps[0], 1, fields, 'steps');
  requireWhole('The last step', steps[1], steps[0], fields, 'steps');
}

/** Those of the optional settings that are not at their defaults. A custom estimator brings the others with it. */
function departuresIn({ prior, margins, nugget }: EstimatorId): Method['honours'] {
  if (prior === CUSTOM) return ['estimator'];
  const given = { prior, margins, nugget };
  return (['prior', 'margins', 'nugget'] as const).filter(
    (name) => given[name] !== DEFAULT_ESTIMATOR[name],
  );
}

export const canHonour = (method: Method, id: EstimatorId): boolean =>
  departuresIn(id).every((name) => method.honours.includes(name));

function requireEstimatorId(method: Method, id: EstimatorId): void {
  const { model, prior, margins, nugget } = id;
  requireAmong('The model', model, MODEL_IDS, 'model');
  if (prior !== CUSTOM) requireAmong('The prior', prior, PRIOR_NAMES, 'prior');
  requireAmong('The kind of margins', margins, MARGINS, 'margins');
  requireAmong('The nugget', nugget, [true, false], 'nugget');
  if (!method.choosesModel && !method.models.includes(model))
    throw new Refusal(
      `${method.name} is offered only for ${method.models.join(', ')}, not for ${model} (--model).`,
    );
  const stray = departuresIn(id).find((name) => !method.honours.includes(name));
  if (!stray) return;
  const flag =
    stray === 'prior' || stray === 'margins' ? `${flagOf(stray)} ${id[stray]}` : flagOf(stray);
  throw onlyWith(
    flag,
    METHODS.filter(({ honours }) => honours.includes(stray)),
  );
}

function requireChoosable(method: Method, settings: Settings): void {
  if (settings.prior !== 'wide' || settings.margins !== 'ranks')
    throw new Refusal(
      'The model is chosen on ranks, under the wide prior, so name one instead (--model).',
    );
  if (candidatesFor(method, settings).length === 0)
    throw new Refusal(`${method.name} has no models to choose among, so name one (--model).`);
}

const onlyWith = (flag: string, methods: readonly Method[]): Refusal =>
  new Refusal(`${flag} goes with --method ${methods.map(({ id }) => id).join(' or ')} only.`);

/** Refuses an option that the method lacks. It needs no data, so a shell may call it before reading any. */
export function requireOptionNames(method: Method, options: OptionValues): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || Object.hasOwn(method.options, name)) continue;
    const takers = takersOf(name);
    throw takers.length > 0 ? onlyWith(flagOf(name), takers) : unknownOption(name);
  }
}

const SCOPES = {
  series: 'fits one site’s series',
  joint: 'fits a few sites together',
  predictor: 'has a model of its own',
};

/** Refuses a choice of sites that is for another kind of method, and a map's settings for one that has no use for them. */
export function requireScope(
  method: Method,
  { at, site, stations, cells }: SiteChoice,
  given: object,
): void {
  const strayIn = (values: object): string | undefined =>
    Object.entries(values).find(([, value]) => value !== undefined)?.[0];
  for (const [kind, choice] of [
    ['seriesModel', { at, site }],
    ['joint', { stations, cells }],
  ] as const) {
    const stray = method[kind] ? undefined : strayIn(choice);
    if (stray)
      throw onlyWith(
        flagOf(stray),
        METHODS.filter((other) => other[kind]),
      );
  }
  const [own, setting] = [kindOf(method), strayIn({ ...given, steps: undefined })];
  if (own !== 'spatial' && setting)
    throw new Refusal(`${method.name} ${SCOPES[own]}, so leave out ${flagOf(setting)}.`);
}

function requireDistance(distance: unknown): void {
  if (!(typeof distance === 'number' && distance > 0 && distance < Infinity))
    throw new Refusal(`The distance for χ must be above 0, not ${String(distance)} (--distance).`);
}

async function requireGridSettings(
  method: Method,
  settings: Settings,
  { weights, estimator }: Context,
): Promise<void> {
  const { tau, window, lag, neighbours, distance } = settings;
  if (neighbours !== undefined) throw onlyFor('neighbours', 'stations');
  if (distance !== undefined) requireDistance(distance);
  const limits = method.honours.includes('estimator')
    ? (await weights.grid(settings, estimator)).estimator.serves
    : LIMITS.wide;
  requireBetween('The censoring level τ', tau, ...(method.gridTau ?? limits.tau), 'tau');
  requireWhole('The window', window, ...limits.window, 'window');
  requireWhole('The lag', lag, 1, limits.window[1] - 1, 'lag');
}

function requireStationSettings(method: Method, settings: Settings): void {
  const { tau, neighbours, distance } = settings;
  if (method.honours.includes('estimator')) stationModelOf(settings);
  requireRanks(settings);
  const [low, high] = STATION_LIMITS.tau;
  if (tau !== 0 && !(typeof tau === 'number' && tau >= low && tau <= high))
    throw new Refusal(
      `For stations τ must be between ${low} and ${high}, or 0 for block maxima, not ${tau} (--tau).`,
    );
  requireWhole('The number of neighbours', neighbours, ...STATION_LIMITS.window, 'neighbours');
  requireDistance(distance);
}

async function requireSpatialSettings(
  method: Method,
  layout: LayoutKind,
  settings: Settings,
  context: Context,
): Promise<void> {
  requireEstimatorId(method, settings);
  if (settings.auto) requireChoosable(method, settings);
  if (layout === 'grid') await requireGridSettings(method, settings, context);
  else requireStationSettings(method, settings);
  if (settings.level !== undefined)
    requireBetween('The level for χ', settings.level, ...levelsAt(settings.tau), 'level');
}

/** Returns the method's options, with their defaults filled in. */
export async function checkSettings(
  { dataset }: Data,
  settings: Settings,
  context: Context,
  method: Method = DEFAULT_METHOD,
  given: OptionValues = {},
): Promise<OptionValues> {
  const { kind: layout } = sitesOf(dataset);
  requireOptionNames(method, given);
  if (!method.layouts.includes(layout))
    throw new Refusal(
      `${method.name} does not take ${layout === 'grid' ? 'a grid' : 'stations'} (--method).`,
    );
  requireSteps(settings, dataset.fields.count);
  if (kindOf(method) === 'spatial') await requireSpatialSettings(method, layout, settings, context);

  const options = withDefaults(method.options, given);
  const circumstances = {
    layout,
    tau: settings.tau,
    fields: periodLength(settings, dataset.fields.count),
  };
  for (const [name, spec] of Object.entries(method.options))
    if (options[name] !== undefined) checkOption(name, spec, options[name], circumstances);
  return options;
}

/** What a map asks beyond that: χ is counted inside each window. */
export function requireMappable({ model, window, lag, distance }: Settings): void {
  if (PROCESSES[model].regional)
    throw new Refusal(
      `The ${model} model describes one whole region, so it can be fitted but not mapped (--model).`,
    );
  if (distance === undefined) requireWhole('The lag', lag, 1, window - 1, 'lag');
}

export function requireReturnPeriod(period: number, { tau }: Settings): void {
  requireBetween('The return period', period, ...returnPeriodsAt(tau));
}

export function requireRankable(settings: Settings, fields: number): void {
  requireSteps(settings, fields);
  requireBetween('The censoring level τ', settings.tau, ...ANY_TAU, 'tau');
}
