/** A fit as `tailmap fit` prints it. docs/command-line.md lists the fields. */
import { unitOf, sitesOf } from '../data/dataset';
import type { DataOptions } from '../data/options';
import { NO_POSITIONS } from '../data/stations';
import { CLASSIFIED_MODELS } from '../estimator/classes';
import type { Limits } from '../estimator/limits';
import { isSecondOpinion, type Findings, type Method } from '../methods/method';
import { adviceFor, troublesOf } from '../results/advice';
import { type ChoiceReport, type ModelChoice, reportChoice } from '../results/choice';
import { gapHeadline, hasGap } from '../results/gap';
import { QUANTITIES, QUANTITY } from '../results/quantities';
import { intervalIn } from '../results/row';
import type { Settings } from '../results/settings';
import { worded } from '../results/status';
import { countWarnings, warningsFor } from '../results/warnings';
import { type FlatTable, tableOf } from '../sharing/exports/tables';
import { type AdviceReport, reportAdvice } from './advice';
import type { Placing } from './analyser';
import { type Data, warningsAbout } from './data';

/** A bound that could not be found is null. */
export interface Interval {
  estimate?: number;
  lower?: number | null;
  upper?: number | null;
}

export interface FitReport {
  file: string;
  model: string;
  /** Under `--model auto`. */
  choice?: ChoiceReport;
  method: string;
  weights?: string;
  variable: string;
  preparation: DataOptions;
  tau: number;
  steps?: [number, number];
  stations?: number;
  /** For a fit to one site's series, which has no χ: a station's id, or a cell's centre. */
  site?: string | number[];
  /** The same fit's units of values, and what it took from the record. */
  series?: { units: string; used: string };
  /** For a fit to a few sites together, which has no χ either: their ids or centres, and the rows that were fitted. */
  joint?: { sites: (string | number[])[]; used: string };
  /** Of distances. */
  unit: string;
  /** By parameter. */
  estimate: Record<string, number>;
  lower: Record<string, number>;
  upper: Record<string, number>;
  intervals: string;
  blockLength?: number;
  chi: Interval & { empirical?: number | null; lag?: number; distance?: number; level?: number };
  chiLimit?: Interval;
  meanRange?: Interval;
  /** Null stands for infinity. */
  reach?: { estimate: number | null; lower: number | null; upper: number | null };
  /** Fitted against counted χ, where they differ most clearly. */
  check?: { verdict: string; gap: number; noise: number; level: number; distance: number };
  pDependent?: number;
  effectiveFields?: number;
  modelProbabilities?: Record<string, number>;
  misfitP?: number;
  flags: string[];
  /** What the method found besides its estimates. */
  parts?: FlatTable[];
  /** At most two, and each is among the warnings too. */
  advice: AdviceReport[];
  warnings: string[];
  /** Each method has some fields of its own. */
  [field: string]: unknown;
}

export function fitReport(
  data: Data,
  method: Method,
  settings: Settings,
  findings: Findings,
  { placing, choice, limits }: { placing: Placing; choice?: ModelChoice; limits: Limits },
): FitReport {
  const [{ dataset, preparation }, { tau, steps }] = [data, settings];
  const { model, weights, parameters, row, intervals, blockLength, flags, parts, joint } = findings;
  const { positionOf, idOf = positionOf } = sitesOf(dataset);
  const byParameter = (suffix: string): Record<string, number> =>
    Object.fromEntries(parameters.map(({ id }) => [id, row[id + suffix] ?? NaN]));
  const summaries = QUANTITIES.flatMap((id) => {
    const { field } = QUANTITY[id];
    return field && id in row ? [[field, intervalIn(row, id)] as const] : [];
  });
  const advice = adviceFor(troublesOf(findings, false), settings, limits, data.advice.length);
  const {
    gap = NaN,
    gap_noise: noise = NaN,
    gap_level: level = NaN,
    gap_distance: distance = NaN,
  } = row;
  return {
    file: dataset.name,
    model,
    choice: choice && reportChoice(choice),
    method: method.id,
    weights,
    variable: dataset.variable.name,
    preparation,
    tau,
    steps,
    stations: placing.stations,
    site: placing.site,
    series: findings.series && { units: dataset.variable.units, used: findings.series.used },
    joint: joint && { sites: joint.sites.map((site) => idOf(site)), used: joint.used },
    unit: unitOf(dataset),
    estimate: byParameter(''),
    lower: byParameter('_lower'),
    upper: byParameter('_upper'),
    intervals,
    blockLength,
    ...Object.fromEntries(summaries),
    chi: { ...placing.chi, ...intervalIn(row, 'chi'), empirical: row.chi_empirical },
    check: hasGap(row) ? { verdict: gapHeadline(row), gap, noise, level, distance } : undefined,
    pDependent: row.p_dependent,
    effectiveFields: row.effective_fields,
    modelProbabilities:
      row.misfit_p === undefined
        ? undefined
        : Object.fromEntries(CLASSIFIED_MODELS.map((id) => [id, row[`p_${id}`] ?? NaN])),
    misfitP: row.misfit_p,
    flags,
    ...findings.output,
    parts: parts.length > 0 ? parts.map((part) => tableOf(part, dataset)) : undefined,
    advice: isSecondOpinion(method) ? reportAdvice(data, advice) : [],
    warnings: [
      // Advice on the data is for maps, and positions matter here only to a model that asks for them.
      ...(joint ? dataset.notes.filter((note) => note !== NO_POSITIONS) : warningsAbout(data)),
      ...countWarnings(settings, dataset.fields.count, Number.isNaN(row.chi_empirical)),
      ...findings.notes,
      ...[...warningsFor(findings, unitOf(dataset)), ...advice.map(({ message }) => message)].map(
        worded(dataset),
      ),
    ],
  };
}
