import type { ReactElement } from 'react';
import { MAPPABLE_MODELS } from '../../estimator/catalogue';
import { MIN_FIELDS } from '../../estimator/limits';
import { PROCESSES } from '../../processes';
import type { Settings } from '../../results/settings';
import type { Comparison } from '../../sharing/description';
import { Select, Slider } from '../controls';
import { compareWith } from '../state/actions';
import { limitsOf } from '../state/servable';
import { useFields, type Source } from '../state/store';
import { modelOptions } from './ModelSelect';
import { neighbourBounds, NeighbourChoice } from './NeighbourChoice';
import { WindowChoice } from './WindowChoice';

type Steps = [number, number];

interface PeriodProps {
  side: string;
  steps: Steps;
  times: string[];
  onChange: (steps: Steps) => void;
}

/** Each end pushes the other, so that the period stays long enough to fit. */
function Period({ side, steps: [first, last], times, onChange }: PeriodProps): ReactElement {
  const [span, range] = [MIN_FIELDS - 1, { min: 1, max: times.length }];
  const from = (step: number): void => {
    const start = Math.min(step, times.length - span);
    onChange([start, Math.max(last, start + span)]);
  };
  const to = (step: number): void => {
    const end = Math.max(step, MIN_FIELDS);
    onChange([Math.min(first, end - span), end]);
  };
  return (
    <>
      <Slider
        label={`${side} map, from`}
        shown={times[first - 1]}
        value={first}
        {...range}
        onChange={from}
      />
      <Slider
        label={`${side} map, to`}
        shown={times[last - 1]}
        value={last}
        {...range}
        onChange={to}
      />
    </>
  );
}

function begin(kind: string | undefined, settings: Settings, source: Source): void {
  const { model, tau, window, neighbours = 0 } = settings;
  const [limits, fields] = [limitsOf(settings), source.times.length];
  const [fewest, most] = 'stations' in source ? neighbourBounds(source.stations) : [0, 0];
  const half = fields >> 1;
  const starts: Record<string, Comparison | undefined> = {
    steps: { steps: [half + 1, fields] },
    tau: { tau: tau < 0.95 ? 0.95 : 0.9 },
    model: { model: model === 'gaussian' ? 'huser-wadsworth' : 'gaussian' },
    window: {
      window: window === 16 || limits.window[1] < 16 ? Math.max(limits.window[0], window >> 1) : 16,
    },
    neighbours: { neighbours: neighbours < most ? Math.min(most, 2 * neighbours) : fewest },
  };
  compareWith(starts[kind ?? ''], kind === 'steps' ? [1, half] : undefined);
}

export function ComparePanel({ source }: { source: Source }): ReactElement | undefined {
  const { times } = source;
  const { settings, comparison } = useFields('settings', 'comparison');
  if (PROCESSES[settings.model].regional && !comparison) return undefined;
  const limits = limitsOf(settings);
  const left = settings.steps ?? [1, times.length];
  return (
    <section className="panel" aria-label="Comparison">
      <Select
        label="Compare with"
        value={comparison && Object.keys(comparison)[0]}
        onChange={(kind) => begin(kind, settings, source)}
        options={[
          [undefined, 'nothing'],
          ...(times.length >= 2 * MIN_FIELDS ? [['steps', 'another period'] as const] : []),
          ['tau', 'another level τ'],
          ['model', 'another model'],
          'grid' in source ? ['window', 'another window'] : ['neighbours', 'other neighbourhoods'],
        ]}
      />
      {comparison && 'steps' in comparison && (
        <>
          <Period
            side="Left"
            steps={left}
            times={times}
            onChange={(steps) => compareWith(comparison, steps)}
          />
          <Period
            side="Right"
            steps={comparison.steps}
            times={times}
            onChange={(steps) => compareWith({ steps }, left)}
          />
        </>
      )}
      {comparison && 'tau' in comparison && (
        <Slider
          label="Right map’s level"
          shown={comparison.tau.toFixed(2)}
          value={comparison.tau}
          min={limits.tau[0]}
          max={limits.tau[1]}
          step={0.01}
          onChange={(tau) => compareWith({ tau })}
        />
      )}
      {comparison && 'model' in comparison && (
        <Select
          label="Right map’s model"
          value={comparison.model}
          options={modelOptions(MAPPABLE_MODELS)}
          onChange={(model) => compareWith({ model })}
        />
      )}
      {comparison && 'window' in comparison && (
        <WindowChoice
          label="Right map"
          window={comparison.window}
          limits={limits.window}
          onChange={(window) => compareWith({ window })}
        />
      )}
      {comparison && 'neighbours' in comparison && 'stations' in source && (
        <NeighbourChoice
          label="Right map"
          neighbours={comparison.neighbours}
          stations={source.stations}
          onChange={(neighbours) => compareWith({ neighbours })}
        />
      )}
    </section>
  );
}
