/** `levels`, `risk`, `events` and `compare`: their options, the files that they write, and what a program gets. */
import { comparePeriods } from '../api/compare';
import { completeSettings, type GivenSettings } from '../api/defaults';
import { levelsOf } from '../api/levels';
import { asPrinted } from '../api/printed';
import { type AreaOrder, eventsOver, riskOver } from '../api/risk';
import { areaSchema } from '../data/areas/schema';
import { sitesOf } from '../data/dataset';
import type { Advice } from '../data/prepare/advice';
import { Refusal, requireNone } from '../data/refusal';
import { figureOptionsIn, type FigureOptions } from '../figures/options';
import { quantile } from '../math/summary';
import { DEFAULT_METHOD } from '../methods';
import { DEFAULT_PERIOD, LEVEL_FLAGS, LEVEL_STATUSES, type TailChoices } from '../results/levels';
import { DEFAULT_EVENTS, DEFAULT_SHARE } from '../results/risk';
import { AUTO, DEFAULT_SEED, settingsInUse } from '../results/settings';
import { DEFAULT_FDR, TESTED } from '../risk/change';
import { LEVEL_LAYERS } from '../sharing/description';
import { requireEventFormat, writeEvents } from '../sharing/exports/events';
import { formatOfPath, type MapFormat, requireFormatFor } from '../sharing/exports/formats';
import { writeLayers } from '../sharing/exports/layers';
import { changeLayers, levelLayers } from '../sharing/exports/levels';
import { areaFrom, type Call, columnsIn, subjectOf } from './call';
import { checkOut, figureMaker, changeFigureMaker } from './figures';
import type { Contents } from './handles';
import { diskOf } from './host';
import { deliver } from './maps';
import type * as Public from './risk-types';

function tailIn<Options extends Public.TailOptions>({
  distribution,
  tailTau,
  run,
  pool,
  perYear,
  ...rest
}: Options): [TailChoices, Omit<Options, keyof Public.TailOptions>] {
  return [{ distribution, tau: tailTau, run, pool, perYear }, rest];
}

/** Other advice is for maps of dependence, and would take the units from these answers. */
const changesValues = ({ remedies }: Advice): boolean =>
  remedies.some(({ fix }) => fix.differences ?? fix.missing);

const reportOf = (
  { files, data }: Contents,
  warnings: string[],
  out?: string,
): Pick<Public.TailmapLevels, 'files' | 'out' | 'variable' | 'preparation' | 'warnings'> => ({
  files,
  out,
  variable: data.dataset.variable.name,
  preparation: data.preparation,
  warnings: [
    ...data.dataset.notes,
    ...data.advice.filter(changesValues).map(({ message }) => message),
    ...warnings,
  ],
});

async function requireOut(
  { host, contents }: Call,
  out: string | undefined,
  check: (format: MapFormat) => void,
): Promise<void> {
  if (out === undefined) return;
  check(formatOfPath(out));
  await diskOf(host, 'out').requireWritable(out, contents.sources);
}

/** A file of numbers, or a figure of some of `layers`. */
async function requireMapOut(
  call: Call,
  out: string | undefined,
  figure: FigureOptions,
  layers: readonly string[],
): Promise<void> {
  const { host, contents } = call;
  if (checkOut(out, figure, layers, false) && out)
    await diskOf(host, 'out').requireWritable(out, contents.sources);
  else await requireOut(call, out, (format) => requireFormatFor(contents.data.dataset, format));
}

const tally = <Name extends string>(
  names: Name[],
  count: (k: number) => number,
): Partial<Record<Name, number>> =>
  Object.fromEntries(
    names.map((name, k) => [name, count(k)]).filter(([, some]) => some),
  ) as Partial<Record<Name, number>>;

export async function levelsOn(
  call: Call,
  options: Public.LevelSettings,
): Promise<Public.TailmapLevels> {
  const [{ host, context, contents }, [figure, rest]] = [call, figureOptionsIn(options)];
  const [tail, { period = DEFAULT_PERIOD, tau = tail.tau, steps, out, ...others }] = tailIn(rest);
  requireNone(others);
  await requireMapOut(call, out, figure, LEVEL_LAYERS);
  const levels = await levelsOf(contents.data, { tail: { ...tail, tau }, period, steps }, context);
  const { columns, status, flags, unit, definition, settings, warnings } = levels;
  const [least, median, greatest] = [0, 0.5, 1].map((p) =>
    quantile(columns.level.filter(Number.isFinite), p),
  );
  const report = {
    ...reportOf(contents, warnings, out),
    ...{
      units: contents.data.dataset.variable.units,
      period,
      unit,
      definition,
      tail: settings,
      level: { least, median, greatest },
    },
    statuses: tally(LEVEL_STATUSES, (code) => status.filter((own) => own === code).length),
    flags: tally(LEVEL_FLAGS, (bit) => flags.filter((bits) => bits & (1 << bit)).length),
  };
  const content = levelLayers(subjectOf(contents), levels);
  const members = {
    columns: columnsIn(content),
    toFigure: figureMaker({ ...subjectOf(contents), levels }),
  };
  return deliver(host, report, members, (format) => writeLayers(content, format), figure);
}

/** Unlike a map, it chooses the model unless one is named. */
async function areaOrder(
  { context, contents }: Call,
  tail: TailChoices,
  options: GivenSettings & { seed?: number },
): Promise<AreaOrder> {
  const { model, prior, margins, nugget, tau, steps, seed = DEFAULT_SEED, ...others } = options;
  requireNone(others);
  const usual = (context.estimator ?? prior ?? margins) ? undefined : AUTO;
  return {
    tail,
    seed,
    settings: await completeSettings(
      contents.data,
      { model: model ?? usual, prior, margins, nugget, tau, steps },
      DEFAULT_METHOD,
      context,
    ),
  };
}

export async function riskOn(call: Call, options: Public.RiskSettings): Promise<Public.RiskReport> {
  const [
    tail,
    {
      area,
      feature,
      other,
      otherFeature,
      share = DEFAULT_SHARE,
      period = DEFAULT_PERIOD,
      value,
      ...rest
    },
  ] = tailIn(options);
  const [first, second] = [
    await areaFrom(call, area, feature, 'area'),
    await areaFrom(call, other, otherFeature, 'other'),
  ];
  const order = {
    ...(await areaOrder(call, tail, rest)),
    area: first.area,
    other: second.area,
    share,
    period,
    value,
  };
  const risk = await riskOver(call.contents.data, order, call.context);
  return asPrinted({
    ...risk,
    ...reportOf(call.contents, [...first.notes, ...second.notes, ...risk.warnings]),
  });
}

export async function eventsOn(
  call: Call,
  options: Public.EventSettings,
): Promise<Public.TailmapEvents> {
  const [
    { host, context, contents },
    [tail, { area, feature, count = DEFAULT_EVENTS, given: at, value, out, ...rest }],
  ] = [call, tailIn(options)];
  if ((at === undefined) !== (value === undefined))
    throw new Refusal('To fix a value at one place, give both (--given, --value).');
  if (at !== undefined && !areaSchema.safeParse({ place: at }).success)
    throw new Refusal('A place is two numbers (--given).');
  await requireOut(call, out, requireEventFormat);
  const chosen = await areaFrom(call, area, feature, 'area');
  const order = {
    ...(await areaOrder(call, tail, rest)),
    area: chosen.area,
    count,
    given: at && { at, value: value ?? NaN },
  };
  const events = await eventsOver(contents.data, order, context);
  const { sites, values, means, rates, observed, given, ...basis } = events;
  const report = {
    ...{ ...basis, count, rate: rates?.reduce((a, b) => a + b) },
    given: given && {
      at: sitesOf(contents.data.dataset).positionOf(given.site),
      value: given.value,
      period: given.period,
    },
    ...reportOf(contents, [...chosen.notes, ...basis.warnings], out),
  };
  return deliver(host, report, { sites, values, means, rates, observed }, (format) =>
    writeEvents(subjectOf(contents), events, format),
  );
}

export async function compareOn(
  call: Call,
  options: Public.CompareSettings,
): Promise<Public.TailmapChanges> {
  const [{ host, context, contents }, [figure, unfigured]] = [call, figureOptionsIn(options)];
  const [tail, { first, second, period = DEFAULT_PERIOD, fdr = DEFAULT_FDR, out, ...rest }] =
    tailIn(unfigured);
  const {
    model,
    prior,
    margins,
    nugget,
    tau,
    lag,
    level,
    distance,
    window,
    neighbours,
    ...others
  } = rest;
  requireNone(others);
  await requireMapOut(call, out, figure, TESTED);
  const given = { model, prior, margins, nugget, tau, lag, level, distance, window, neighbours };
  const compared = await comparePeriods(
    contents.data,
    { given, tail, period, first, second, fdr },
    context,
  );
  const { settings, weights, levels, changes, statements, warnings } = compared;
  const dated = (steps: [number, number]): Public.TailmapChanges['first'] => ({
    steps,
    times: steps.map((step) => contents.data.dataset.times[step - 1]),
  });
  const report = {
    statements,
    changes: Object.fromEntries(
      changes.map(({ name, tested, rose, fell }) => [name, { tested, rose, fell }]),
    ),
    ...{
      first: dated(compared.first),
      second: dated(compared.second),
      fdr,
      ...settingsInUse(settings),
      weights,
      period: levels?.period,
      tail: levels?.settings,
    },
    ...reportOf(contents, warnings, out),
  };
  const content = changeLayers(subjectOf(contents), compared);
  const members = {
    columns: columnsIn(content),
    toFigure: changeFigureMaker(subjectOf(contents), compared),
  };
  return deliver(host, report, members, (format) => writeLayers(content, format), figure);
}
