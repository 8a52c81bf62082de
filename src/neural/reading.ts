/** What the results that the kernels write stand for. */
import type { CellSize } from '../data/grid';
import { CLASSES, CLASSIFIED_MODELS } from '../estimator/classes';
import { classOf } from '../estimator/diagnostics';
import { decoderFor, drawFrom, type Posterior } from '../estimator/posterior';
import {
  Reported,
  RESULT_ESTIMATE,
  RESULT_GAP,
  RESULT_MISFIT_P,
  RESULT_P_DEPENDENT,
  RESULT_PROBABILITIES,
  RESULT_SUSPECT,
} from '../kernels/layout';
import { NORMAL_POINTS } from '../math/normal-points';
import type { Dependence } from '../processes/dependence';
import { type Flagger, flagger } from '../regions/annotate';
import type { WindowFit } from '../results/fit';
import { GAP_LIMIT, MISFIT_LEVEL } from '../results/flags';
import type { Quantity } from '../results/quantities';
import { type Reporter, rowFromDraws } from '../results/reporter';
import { type Column, GAP_COLUMNS, type Row } from '../results/row';
import type { StationNetworks } from './loading';

const REPORTED: Partial<Record<Quantity, Reported>> = {
  lambda: Reported.Lambda,
  kappa: Reported.Kappa,
  delta: Reported.Delta,
  alpha: Reported.Alpha,
  omega: Reported.Omega,
  nugget: Reported.Nugget,
  chi: Reported.Chi,
  chi_limit: Reported.ChiLimit,
  range: Reported.Range,
  reach: Reported.Reach,
};

export interface ResultReader {
  /** The columns that apply, each with its place in a result. */
  places: [Column, number][];
  /** `at` is where the window's result begins. */
  judge: (
    results: Float32Array,
    at: number,
    statistics: Parameters<Flagger>[1],
  ) => Omit<WindowFit, 'row'>;
  /** Set if there are quantities that the kernels do not know. They take the percentiles of draws. */
  others?: (dependence: Dependence, posterior: Posterior, cell: CellSize) => Row;
}

/** `counted` says whether the windows had counts of χ. */
export function resultReader(
  { estimator: { id, prior }, diagnostics }: StationNetworks,
  reporter: Reporter,
  counted: boolean,
): ResultReader {
  const [decode, flagsOf] = [decoderFor(prior), flagger(id.model, prior)];
  const diagnosed = Boolean(diagnostics && classOf(id));
  const from = (first: number, columns: readonly Column[], apply: unknown): [Column, number][] =>
    apply ? columns.map((column, k) => [column, first + k]) : [];
  const quantities = reporter.quantities.filter((name) => !(name in REPORTED));
  return {
    places: [
      ...reporter.quantities.flatMap((name) =>
        from(3 * (REPORTED[name] ?? 0), [name, `${name}_lower`, `${name}_upper`], name in REPORTED),
      ),
      ...from(RESULT_P_DEPENDENT, ['p_dependent'], prior.delta),
      ...from(RESULT_GAP, GAP_COLUMNS, counted),
      ...from(
        RESULT_PROBABILITIES,
        CLASSIFIED_MODELS.map((model) => `p_${model}` as const),
        diagnosed,
      ),
      ...from(RESULT_MISFIT_P, ['misfit_p'], diagnosed),
    ],
    judge(results, at, statistics): Omit<WindowFit, 'row'> {
      const dependence = decode(results.subarray(at + RESULT_ESTIMATE));
      const flags = flagsOf(dependence, statistics);
      if (counted && Math.abs(results[at + RESULT_GAP]) >= GAP_LIMIT) flags.push('chi-gap');
      if (!diagnosed || results[at + RESULT_MISFIT_P] > Math.fround(MISFIT_LEVEL))
        return { dependence, flags };
      return {
        dependence,
        flags: [...flags, 'misfit'],
        suspect: CLASSES[results[at + RESULT_SUSPECT]],
      };
    },
    others:
      quantities.length === 0
        ? undefined
        : (dependence, posterior, cell): Row =>
            rowFromDraws(
              { ...reporter, quantities },
              dependence,
              NORMAL_POINTS.map((noise) => decode(drawFrom(posterior, noise))),
              cell,
            ),
  };
}
