/** One fit, by any method, to all the data or to a selection. */
import { sitesOf } from '../data/dataset';
import { timed } from '../jobs/stopwatch';
import { methodNamed, titleOf } from '../methods';
import { SETTING_NAMES } from '../methods/joint-options';
import { type Findings, type FitRequest, kindOf } from '../methods/method';
import type { OptionValues } from '../methods/options';
import { PROCESSES } from '../processes';
import type { ModelChoice } from '../results/choice';
import type { MethodResult, Opinion, OpinionRequest } from '../results/fit';
import type { Settings } from '../results/settings';
import { limitsFor } from './advice';
import type { Context, Placing, WindowChoice } from './analyser';
import { withModelChosen } from './auto';
import type { Data } from './data';
import { completeSettings, type GivenSettings, settingsFor } from './defaults';
import { fitReport, type FitReport } from './fit-report';
import { runOnSeries } from './series';
import { checkSettings, requireScope, requireSeed } from './settings';
import { type SiteChoice, siteChosen, sitesChosen } from './site';

export interface MethodRun extends WindowChoice, OpinionRequest {}

interface Fitted {
  /** With the defaults filled in. */
  options: OptionValues;
  findings: Findings;
  placing: Placing;
  /** With the model that was fitted. */
  settings: Settings;
  choice?: ModelChoice;
}

async function runMethod(data: Data, run: MethodRun, context: Context): Promise<Fitted> {
  const { selection, seed } = run;
  const { weights, estimator, checkpoint, executorFor } = context;
  const method = methodNamed(run.method);
  const options = await checkSettings(data, run.settings, context, method, run.options);
  requireSeed(seed);
  const { settings, choice } = await withModelChosen(data, run.settings, 'region', context, method);
  const { positionOf, idOf = positionOf } = sitesOf(data.dataset);
  const request: FitRequest = {
    ...{ settings, options, seed, checkpoint, executorFor },
    load: {
      grid: () => weights.grid(settings, estimator),
      stations: () => weights.stations(settings, estimator),
    },
    siteName: idOf,
  };
  const runner = await method.load();
  const [{ onSeries, onJoint }, { joint }] = [runner, method];
  const [seconds, [findings, placing]] = await timed(async (): Promise<[Findings, Placing]> => {
    if (method.predicts)
      return (await import('./prediction/predictors')).runPredictor(
        data,
        { method: method.id, options, seed, steps: settings.steps },
        context,
      );
    if (onJoint && joint)
      return (await import('./joint')).runJointly(
        data,
        { ...method, joint },
        onJoint,
        request,
        run.sites,
      );
    return onSeries
      ? runOnSeries(data, onSeries, request, selection)
      : data.analyser.run(runner, request, selection);
  });
  return { options, findings: { ...findings, seconds }, placing, settings, choice };
}

/** As the page runs it: `run` has the map's settings, which the method follows as nearly as it can. */
export async function secondOpinion(
  data: Data,
  run: MethodRun,
  context: Context,
): Promise<Opinion> {
  const method = methodNamed(run.method);
  const settings = settingsFor(method, run.settings);
  const { options, findings } = await runMethod(data, { ...run, settings }, context);
  // Findings may carry more, which is not for an analysis file.
  const { model, parameters, row, flags, suspect, intervals } = findings;
  const { blockLength, notes, parts, weights, seconds, series, joint } = findings;
  const ofModel =
    method.choosesModel || kindOf(method) !== 'spatial'
      ? ''
      : `, ${PROCESSES[settings.model].name}`;

  return {
    request: { method: method.id, options, seed: run.seed, sites: run.sites },
    title: titleOf(method, options) + (series ? ` at ${series.site}` : ofModel),
    settings,
    result: {
      ...{ model, parameters, row, flags, suspect, intervals },
      ...{ blockLength, notes, parts, weights, seconds, series, joint },
    },
  };
}

export interface FitOrder {
  method: string;
  given: GivenSettings;
  /** The method's own, and for one that fits one site or a few, the choice of those. */
  options: OptionValues | SiteChoice;
  seed: number;
}

/** As the command line and the library run it: what is not given is chosen. */
export async function fitData(
  data: Data,
  { given: all, ...order }: FitOrder,
  context: Context,
): Promise<{ report: FitReport; result: MethodResult }> {
  const method = methodNamed(order.method);
  const { at, site, stations, cells, ...own } = order.options as SiteChoice;
  const [given, options] = [{ ...all }, own as OptionValues];
  for (const name of SETTING_NAMES.filter((known) => known in method.options)) {
    options[name] ??= given[name];
    given[name] = undefined;
  }
  requireScope(method, { at, site, stations, cells }, { ...given, estimator: context.estimator });
  const sites = sitesChosen(data, { stations, cells });
  const pixel = siteChosen(data, { at, site });
  const selection = pixel === undefined ? undefined : { pixel };
  const wanted = await completeSettings(data, given, method, context);
  const { findings, settings, ...about } = await runMethod(
    data,
    { ...order, options, selection, sites, settings: wanted },
    context,
  );
  const unheeded =
    method.choosesModel && given.model
      ? [`${method.name} chooses among its own models, so --model has no effect.`]
      : [];
  const result = { ...findings, notes: [...unheeded, ...findings.notes] };
  return {
    report: fitReport(data, method, settings, result, {
      ...about,
      limits: await limitsFor(data, settings, context),
    }),
    result,
  };
}
