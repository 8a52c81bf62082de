/** The first tab: the selected window's estimates, beside any others that there are. */
import type { ReactElement } from 'react';
import type { Analysis } from '../../analysis/analysis';
import {
  type IntervalMethod,
  resultAt,
  type Row,
  rowAt,
  STATUS_TEXT,
  STATUSES,
  verdictOf,
  type WindowResult,
} from '../../analysis/results';
import { pixelOf, type Selection } from '../../analysis/selection';
import { warningsFor } from '../../analysis/warnings';
import { MAPPABLE_MODELS } from '../../estimator/classes';
import { PROCESSES } from '../../processes';
import { MODEL_NAMES } from '../../processes/process';
import { formatCount, formatFixed, formatShare } from '../format';
import { VERDICT_LABELS } from '../map/check-layers';
import { formatterOf } from '../map/layers';
import { sideLabel } from '../map/scene';
import { bootstrapWindow, fitPairwise, WINDOW_RESAMPLES } from '../state/actions';
import { type GridSource, useFields } from '../state/store';
import { Awaited } from './Awaited';
import { EstimateTable, type TableLine } from './EstimateTable';

export interface WindowProps {
  source: GridSource;
  analysis: Analysis;
  selection: Selection | undefined;
}

type Result = WindowResult & { intervals: IntervalMethod; notes?: string[] };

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

/** A simulation's truth, unless it varies over what was fitted as one region. */
function truthIn({ source, analysis: { truth }, selection }: WindowProps): TableLine[] {
  const varies = source.provenance.kind === 'simulation' && source.provenance.simulation.east;
  const known = truth && (!varies || (selection && 'pixel' in selection));
  return known ? [{ title: 'Truth', row: rowAt(truth, pixelOf(source.grid, selection)) }] : [];
}

/** `results` has one for each map. */
function Details({
  results,
  ...window
}: WindowProps & { results: (Result | undefined)[] }): ReactElement {
  const { source, analysis } = window;
  const { opinions, comparison, second } = useFields('opinions', 'comparison', 'second');
  const { model } = analysis.settings;
  // A model without a pair density gets the nearest one that has it.
  const { pairDensity, family } = PROCESSES[model];
  const paired = pairDensity ? model : family === 'matern' ? 'gaussian' : 'brown-resnick';
  const titles =
    comparison && second
      ? [analysis, second].map(
          ({ settings }, i) =>
            `${i === 0 ? 'Left' : 'Right'}: ${sideLabel(comparison, settings, source.times)}`,
        )
      : [`Neural, ${MODEL_NAMES[model]}`];
  const lines = [
    ...results.flatMap((own, i) => (own ? { title: titles[i], ...own } : [])),
    ...opinions.map(({ title, fit }) => ({ title, ...fit })),
    ...truthIn(window),
  ];
  const warnings = [
    ...results.flatMap((own, i) =>
      (own ? [...(own.notes ?? []), ...warningsFor(own, own.intervals)] : []).map((text) =>
        second ? `${i === 0 ? 'Left' : 'Right'}: ${text}` : text,
      ),
    ),
    ...opinions.flatMap(({ fit }) => fit.notes),
  ];
  return (
    <>
      <EstimateTable lines={lines} unit={source.grid.unit} />
      <ul className="facts">
        {second && results[0] && <li>Left:</li>}
        {factsOf(results[0]?.row ?? {}).map((fact) => (
          <li key={fact}>{fact}</li>
        ))}
      </ul>
      {source.hasData && (
        <div className="row">
          <button onClick={bootstrapWindow}>
            Bootstrap ({formatCount(WINDOW_RESAMPLES)} resamples)
          </button>
          <button
            onClick={() => fitPairwise(paired, `Pairwise likelihood, ${MODEL_NAMES[paired]}`)}
          >
            Second opinion by likelihood
          </button>
        </div>
      )}
      {[...new Set(warnings)].map((warning) => (
        <p key={warning} className="warning">
          {warning}
        </p>
      ))}
    </>
  );
}

export function Estimates(window: WindowProps): ReactElement {
  const { analysis, selection } = window;
  const { second } = useFields('second');
  const { map, fit, settings } = analysis;
  if (fit && !selection) return <Details {...window} results={[fit]} />;
  if (map && selection && 'pixel' in selection) {
    const { pixel } = selection;
    const results = [map, second?.map].map((own) =>
      own?.status[pixel] === 0 ? { ...resultAt(own, pixel), intervals: own.intervals } : undefined,
    );
    if (results.some(Boolean)) return <Details {...window} results={results} />;
    return <p>There is no estimate here, because {STATUS_TEXT[STATUSES[map.status[pixel]]]}.</p>;
  }
  return (
    <Awaited method="fitWindow" input={{ settings, selection }}>
      {(left) =>
        second ? (
          <Awaited method="fitWindow" input={{ settings: second.settings, selection }}>
            {(right) => <Details {...window} results={[left, right]} />}
          </Awaited>
        ) : (
          <Details {...window} results={[left]} />
        )
      }
    </Awaited>
  );
}
