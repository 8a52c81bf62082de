import type { ReactElement, ReactNode } from 'react';
import {
  type IntervalMethod,
  type Row,
  verdictOf,
  type WindowResult,
} from '../../analysis/results';
import { warningsFor } from '../../analysis/warnings';
import { MAPPABLE_MODELS } from '../../estimator/diagnostics';
import { PROCESSES } from '../../processes';
import { MODEL_NAMES, type ModelId } from '../../processes/process';
import { formatCount, formatFixed, formatShare } from '../format';
import { formatterOf } from '../map/layers';
import { VERDICT_LABELS } from '../map/check-layers';
import { bootstrapWindow, fitPairwise, WINDOW_RESAMPLES } from '../state/actions';
import { useStore } from '../state/store';
import { EstimateTable } from './EstimateTable';

interface Props {
  heading: ReactNode;
  model: ModelId;
  result: WindowResult & { intervals: IntervalMethod; notes?: string[] };
  truth?: Row;
  unit: string;
}

function factsOf(row: Row): string[] {
  const {
    chi_empirical: empirical,
    p_dependent: dependent,
    misfit_p: misfit,
    effective_fields: effective,
  } = row;
  const models = MAPPABLE_MODELS.map(
    (id) => `${MODEL_NAMES[id]} ${formatShare(row[`p_${id}`] ?? NaN)}`,
  );
  return [
    empirical !== undefined && `Empirical χ ${formatFixed(empirical)}`,
    effective !== undefined && `${formatCount(effective)} effective fields`,
    dependent !== undefined &&
      `P(δ > ½) ${formatShare(dependent)}: ${VERDICT_LABELS[verdictOf(dependent)]}`,
    misfit !== undefined && `Misfit p ${formatterOf('misfit')(misfit)}`,
    misfit !== undefined && models.join(', '),
  ].filter((fact) => fact !== false);
}

export function WindowDetails({ heading, model, result, truth, unit }: Props): ReactElement {
  const opinions = useStore((state) => state.opinions);
  // A model without a pair density gets the nearest one that has it.
  const { pairDensity, family } = PROCESSES[model];
  const paired = pairDensity ? model : family === 'matern' ? 'gaussian' : 'brown-resnick';
  const pairwiseTitle = `Pairwise likelihood, ${MODEL_NAMES[paired]}`;
  const lines = [
    { title: `Neural, ${MODEL_NAMES[model]}`, ...result },
    ...opinions.map(({ title, fit }) => ({ title, ...fit })),
    ...(truth ? [{ title: 'Truth', row: truth }] : []),
  ];
  const notes = new Set(
    [result, ...opinions.map(({ fit }) => fit)].flatMap((own) => own.notes ?? []),
  );
  return (
    <>
      <div className="result-heading">
        {heading}
        <button onClick={bootstrapWindow}>
          Bootstrap ({formatCount(WINDOW_RESAMPLES)} resamples)
        </button>
        <button onClick={() => fitPairwise(paired, pairwiseTitle)}>
          Second opinion by likelihood
        </button>
      </div>
      <EstimateTable lines={lines} unit={unit} />
      <ul className="facts">
        {factsOf(result.row).map((fact) => (
          <li key={fact}>{fact}</li>
        ))}
      </ul>
      {[...notes, ...warningsFor(result, result.intervals)].map((warning) => (
        <p key={warning} className="warning">
          {warning}
        </p>
      ))}
    </>
  );
}
