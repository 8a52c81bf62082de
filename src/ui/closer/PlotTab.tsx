/** The tabs that ask the worker for more than the map holds. */
import type { ReactElement } from 'react';
import type { ModelFit } from '../../checks/alternatives';
import { sitesOf, unitOf } from '../../data/dataset';
import {
  formatCount,
  formatPValue,
  formatShare,
  siteLabel,
  type Units,
  unitsIn,
} from '../../pictures/format';
import { cellOf } from '../../regions/selection';
import { gapHeadline, hasGap } from '../../results/gap';
import { periodLength } from '../../results/settings';
import type { JointRisk } from '../../risk/joint-risk';
import type { TabId } from '../../sharing/description';
import { NumberInput } from '../controls';
import { chiCharts, thresholdCharts } from '../plots/dependence-charts';
import { eventsChart, riskCharts, seriesChart } from '../plots/event-charts';
import { AreaTab } from '../risk/AreaTab';
import { EventsTab } from '../risk/EventsTab';
import { LevelsTab } from '../risk/LevelsTab';
import { changeView, useFields, useStore, useView } from '../state/store';
import { PredictTab } from '../ungauged/PredictTab';
import { Awaited } from './Awaited';
import { Charts } from './Charts';
import { EstimateTable } from './EstimateTable';
import type { WindowProps } from './Estimates';
import { JointFits } from './JointFits';

function Models({ fits, units }: { fits: ModelFit[]; units: Units }): ReactElement {
  const lines = fits.flatMap((attempt) => {
    if (!('fit' in attempt)) return [];
    const { row } = attempt.fit;
    const [chance, p] = [row[`p_${attempt.model}`], row.misfit_p];
    const finePoints = [
      chance !== undefined && `probability ${formatShare(chance)}`,
      p !== undefined && `misfit p ${formatPValue(p)}`,
    ]
      .filter(Boolean)
      .join(', ');
    const remark = hasGap(row) ? gapHeadline(row) : undefined;
    return { title: attempt.title, ...attempt.fit, remark, finePoints };
  });
  return (
    <>
      <p className="hint">
        Ranges and κ mean different things under different models, so compare χ. Gaussian is
        Huser–Wadsworth at δ = 0.
      </p>
      <EstimateTable lines={lines} units={units} remarks="Against the counts" />
      {fits.map(
        (attempt) =>
          'refusal' in attempt && (
            <p key={attempt.title} className="warning">
              {attempt.title}: {attempt.refusal}
            </p>
          ),
      )}
    </>
  );
}

function RiskInWords({
  risk,
  source,
  fields,
}: Pick<WindowProps, 'source'> & { risk: JointRisk; fields: number }): ReactElement {
  const { period, meanShare, shares, width, height, station } = risk;
  const [marked, others] =
    station === undefined
      ? ['the marked cell', `${width} × ${height} cells`]
      : [
          `the marked station, ${sitesOf(source).idOf?.(station)},`,
          `${formatCount(width - 1)} stations`,
        ];
  const worst = shares[Math.floor(0.9 * shares.length)];
  return (
    <>
      <p>
        When {marked} passes its {formatCount(period)}-step level, on average{' '}
        <strong>{formatShare(meanShare.estimate)}</strong> of the {others} around it do too (95%
        credible: {formatShare(meanShare.lower)} to {formatShare(meanShare.upper)}). One time in ten
        it is {formatShare(worst)} or more.
      </p>
      {period > fields && (
        <p className="warning">This is beyond the record, so it rests on the model.</p>
      )}
    </>
  );
}

export function PlotTab({
  tab,
  source,
  analysis: { settings },
  selection,
}: WindowProps & { tab: Exclude<TabId, 'estimates'> }): ReactElement {
  const { seed, second } = useFields('seed', 'second');
  const { returnPeriod } = useView('returnPeriod');
  const { variable, times } = source;
  const unit = unitOf(source);
  const input = { settings, selection, seed };
  const cell = cellOf(source, selection, settings.window);
  const side = second && <p>This is for the left map.</p>;

  switch (tab) {
    case 'predict':
      return <PredictTab source={source} />;
    case 'chi':
      return (
        <Awaited call="chiCurves" input={input}>
          {(output) => (
            <Charts output={output} draw={(curves) => chiCharts(curves, settings, unit)}>
              <p>
                If the model holds, the dots follow the lines. Their errors are shared, so they tend
                to miss on the same side.
              </p>
              <p>χ that keeps falling with the level means that rarer events are more local.</p>
              {side}
            </Charts>
          )}
        </Awaited>
      );
    case 'threshold':
      return (
        <Awaited call="byThreshold" input={input}>
          {(output) => (
            <Charts output={output} draw={(rows) => thresholdCharts(rows, settings.tau, unit)}>
              <p>
                Choose the lowest τ above which the estimates stop drifting. Higher levels have
                fewer exceedances, so the bands widen.
              </p>
              {settings.tau === 0 && (
                <p>
                  τ = 0 censors nothing, as suits block maxima. If the estimates drift away from it,
                  the smaller maxima do not follow the model.
                </p>
              )}
              {side}
            </Charts>
          )}
        </Awaited>
      );
    case 'series':
      return (
        <Awaited call="series" input={input}>
          {(output) => (
            <Charts
              output={output}
              draw={(series) => [seriesChart(series, variable, siteLabel(source, selection))]}
            >
              <p>
                Exceedances should be spread over the record. If they bunch in one season or period,
                remove the cycle or trend under “Crop and prepare”.
              </p>
              {side}
            </Charts>
          )}
        </Awaited>
      );
    case 'models':
      return (
        <Awaited call="byModel" input={input}>
          {(fits) => <Models fits={fits} units={unitsIn(source)} />}
        </Awaited>
      );
    case 'events':
      return (
        <Awaited call="events" input={input}>
          {(output) => (
            <Charts output={output} draw={(events) => [eventsChart(events, cell)]}>
              <p>
                If the model holds, observed and simulated events look alike in size, shape and
                roughness.{' '}
                {output.points
                  ? `Rings are stations below their ${output.level} quantile, and faint dots have no value.`
                  : 'Blank cells are censored.'}
              </p>
              {side}
              <button onClick={() => useStore.setState({ seed: seed + 1 })}>Simulate again</button>
            </Charts>
          )}
        </Awaited>
      );
    case 'together':
      return <JointFits source={source} />;
    case 'levels':
      return <LevelsTab {...{ source, settings, selection }} />;
    case 'area':
      return <AreaTab {...{ source, settings }} />;
    case 'event-set':
      return <EventsTab {...{ source, settings, selection }} />;
    case 'risk':
      return (
        <div className="with-control">
          <NumberInput
            label="Once in T steps"
            initial={returnPeriod}
            onChange={(period) => Number.isFinite(period) && changeView({ returnPeriod: period })}
          />
          <Awaited call="jointRisk" input={{ ...input, period: returnPeriod }}>
            {(output) => (
              <Charts output={output} draw={(risk) => riskCharts(risk, cell)}>
                <RiskInWords
                  risk={output}
                  source={source}
                  fields={periodLength(settings, times.length)}
                />
                {side}
              </Charts>
            )}
          </Awaited>
        </div>
      );
  }
}
