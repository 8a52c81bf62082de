import { type ReactElement, useMemo } from 'react';
import { USUAL_LAG } from '../../estimator/limits';
import { formatDuration } from '../../jobs/time-left';
import { formatCount, formatNumber } from '../../pictures/format';
import { LAYERS } from '../../pictures/layers';
import type { CoordinateName } from '../../processes/prior';
import type { Quantity } from '../../results/quantities';
import { ProgressLine } from '../ProgressLine';
import { PlanForm } from '../forms/PlanForm';
import { Figure } from '../plots/Figure';
import { COORDINATE_LABELS, lossChart, recoveryCharts } from '../plots/training-charts';
import { changeSettings } from '../state/actions';
import { adoptEstimator } from '../state/estimators';
import { saveBlob } from '../state/save';
import type { Source } from '../state/store';
import { cancelTraining, type Training, useTraining } from '../state/training';
import { Dialog } from './Dialog';

function Scores({
  heading,
  columns,
  rows,
}: {
  heading: string;
  columns: string[];
  rows: [string, string[]][];
}): ReactElement {
  return (
    <table className="estimates">
      <thead>
        <tr>
          {[heading, ...columns].map((column) => (
            <th key={column}>{column}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([title, cells]) => (
          <tr key={title}>
            <th scope="row">{title}</th>
            {cells.map((cell, i) => (
              <td key={i} data-label={columns[i]}>
                {cell}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Outcome({
  result,
  onUsed,
}: {
  result: NonNullable<Training['result']>;
  onUsed: () => void;
}): ReactElement {
  const { test, wide, plan, text, seconds } = result;
  const charts = useMemo(() => recoveryCharts(result), [result]);
  const name = `${plan.model}-own.json`;
  const coordinates = Object.keys(test.error) as CoordinateName[];
  const quantities = (Object.keys(test.coverage) as Quantity[]).filter(
    (quantity) => quantity !== 'chi_limit',
  );
  const lines = [
    ['Yours', test],
    ['Wide prior', wide],
  ] as const;
  const use = async (): Promise<void> => {
    onUsed();
    await adoptEstimator({ name, text });
    if (plan.stations === undefined) changeSettings({ window: plan.window });
  };
  return (
    <section className="stack" aria-label="Trained estimator">
      <p>
        Done in {formatDuration(seconds)}, and tested on {formatCount(test.sets)} fresh, exact
        simulations from your prior. Coverage should be 95%, give or take{' '}
        {Math.round(196 * Math.sqrt((0.95 * 0.05) / test.sets))} points.
      </p>
      <div className="row">
        <button className="primary" onClick={() => void use()}>
          Use this estimator
        </button>
        <button onClick={() => saveBlob(new Blob([text], { type: 'application/json' }), name)}>
          Save estimator file
        </button>
      </div>
      <Scores
        heading="Mean absolute error"
        columns={coordinates.map((coordinate) => COORDINATE_LABELS[coordinate])}
        rows={lines.map(([title, { error }]) => [
          title,
          coordinates.map((coordinate) => formatNumber(error[coordinate].mean)),
        ])}
      />
      <Scores
        heading="Coverage"
        columns={quantities.map((quantity) => LAYERS[quantity].title)}
        rows={lines.map(([title, { coverage }]) => [
          title,
          quantities.map((quantity) => `${(100 * (coverage[quantity] ?? NaN)).toFixed(1)}%`),
        ])}
      />
      <div className="chart-grid">
        {charts.map((chart) => (
          <Figure key={chart.title} chart={chart} />
        ))}
      </div>
    </section>
  );
}

export function TrainDialog({
  source,
  onClose,
}: {
  source: Source;
  onClose: () => void;
}): ReactElement {
  const { progress, losses, result, error } = useTraining();
  const loss = useMemo(() => lossChart(losses), [losses]);
  return (
    <Dialog title="Train your own estimator" wide onClose={onClose}>
      <div className="stack">
        <p>
          If you know more than the wide prior does, say so here. Estimates can never leave these
          ranges, so be generous. Training takes a few minutes, and goes on if you close this.
        </p>
        {'stations' in source && source.suggested && (
          <p className="hint">
            A spacing is about {formatNumber(source.suggested.distance / USUAL_LAG)}{' '}
            {source.stations.unit} in the whole network, and usually less in a local fit.
          </p>
        )}
        <PlanForm source={source} disabled={Boolean(progress)} />
        {progress && (
          <div className="row">
            <ProgressLine progress={progress} />
            <button onClick={cancelTraining}>Cancel</button>
          </div>
        )}
        {error && (
          <p className="warning" role="alert">
            {error}
          </p>
        )}
        {result && !progress && <Outcome result={result} onUsed={onClose} />}
        {losses.length > 0 && (
          <div className="chart-grid">
            <Figure chart={loss} />
          </div>
        )}
      </div>
    </Dialog>
  );
}
