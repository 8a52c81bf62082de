import { Command, Option } from 'commander';
import { bootstrapFit } from '../analysis/bootstrap';
import { type Fit, fitRegion, type Region, regionOf } from '../analysis/fit';
import { DEFAULT_MAX_DISTANCE, fitRegionPairwise } from '../analysis/fit-pairwise';
import {
  type Column,
  INTERVAL_METHODS,
  PARAMETERS,
  type Quantity,
  type Row,
} from '../analysis/results';
import { DEFAULT_SETTINGS, periodOf, type Settings } from '../analysis/settings';
import type { Toolkit } from '../analysis/toolkit';
import { warningsFor } from '../analysis/warnings';
import { requireGrid } from '../data/dataset';
import { Refusal } from '../data/refusal';
import { MAPPABLE_MODELS } from '../estimator/classes';
import { type DataFlags, loadData, withDataOptions } from './data-options';
import { chosenToolkit } from './models';
import { type AnalysisFlags, idFrom, parseNumber, withAnalysisOptions } from './options';
import { printMessage, printResult, watch } from './terminal';
import { pool } from './threads';

interface FitFlags extends AnalysisFlags, DataFlags {
  method: 'neural' | 'pairwise';
  maxDistance?: number;
}

function fitterFor(
  flags: FitFlags,
  settings: Settings,
  toolkit?: Toolkit,
): (region: Region) => Promise<Fit> {
  const { maxDistance, bootstrap: resamples, seed } = flags;
  if (!toolkit) {
    if (resamples !== undefined || flags.estimator)
      throw new Refusal('--bootstrap and --estimator go with the neural method only.');
    return (region) =>
      Promise.resolve(fitRegionPairwise(region, settings, maxDistance ?? DEFAULT_MAX_DISTANCE));
  }
  if (maxDistance !== undefined)
    throw new Refusal('--max-distance goes with --method pairwise only.');
  return async (region) => {
    const fit = await fitRegion(region, settings, toolkit);
    if (resamples === undefined) return fit;
    return bootstrapFit(region, fit, {
      settings,
      estimator: toolkit.estimator,
      resamples,
      seed,
      checkpoint: watch,
      crew: pool.grow(flags.threads),
    });
  };
}

function pick<Name extends string>(
  row: Row,
  names: readonly Name[],
  column: (name: Name) => Column,
): object {
  return Object.fromEntries(names.map((name) => [name, row[column(name)]]));
}

function describe(fit: Fit, lag: number): object {
  const { row } = fit;
  const withInterval = (name: Quantity): object => ({
    estimate: row[name],
    lower: row[`${name}_lower`],
    upper: row[`${name}_upper`],
  });
  return {
    estimate: pick(row, PARAMETERS, (name) => name),
    lower: pick(row, PARAMETERS, (name) => `${name}_lower`),
    upper: pick(row, PARAMETERS, (name) => `${name}_upper`),
    intervals: INTERVAL_METHODS[fit.intervals],
    blockLength: fit.blockLength,
    standardErrors: fit.standardErrors,
    meanRange: row.range === undefined ? undefined : withInterval('range'),
    chi: { lag, ...withInterval('chi'), empirical: row.chi_empirical },
    chiLimit: withInterval('chi_limit'),
    pDependent: row.p_dependent,
    effectiveFields: row.effective_fields,
    modelProbabilities:
      row.misfit_p === undefined ? undefined : pick(row, MAPPABLE_MODELS, (id) => `p_${id}`),
    misfitP: row.misfit_p,
    flags: fit.flags,
  };
}

async function fitFiles(files: string[], flags: FitFlags): Promise<void> {
  const { method, tau, lag, steps } = flags;
  const neural = method === 'neural' ? await chosenToolkit(flags) : undefined;
  const settings = { ...DEFAULT_SETTINGS, ...(neural?.id ?? idFrom(flags)), tau, lag, steps };
  const fitter = fitterFor(flags, settings, neural?.toolkit);
  for (const file of files) {
    try {
      const { preparation, ...loaded } = await loadData([file], flags);
      const dataset = periodOf(requireGrid(loaded.dataset), settings);
      const fit = await fitter(regionOf(dataset));
      const warnings = [...loaded.warnings, ...fit.notes, ...warningsFor(fit, fit.intervals)];
      const variable = dataset.variable.name;
      printResult({
        file,
        model: settings.model,
        method,
        weights: neural?.toolkit.weights,
        variable,
        preparation,
        tau,
        steps,
        unit: dataset.grid.unit,
        ...describe(fit, lag),
        warnings,
      });
    } catch (error) {
      // One bad file does not cost a batch its other results.
      if (!(error instanceof Refusal)) throw error;
      printMessage(error.message.startsWith(file) ? error.message : `${file}: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

export const fitCommand = withDataOptions(withAnalysisOptions(new Command('fit')))
  .description('fit one set of parameters to each file')
  .argument('<file...>')
  .addOption(
    new Option('--method <name>', 'how to estimate')
      .choices(['neural', 'pairwise'])
      .default('neural'),
  )
  .option(
    '--max-distance <cells>',
    `the farthest pairs in a pairwise fit (default: ${DEFAULT_MAX_DISTANCE})`,
    parseNumber,
  )
  .action(fitFiles);
