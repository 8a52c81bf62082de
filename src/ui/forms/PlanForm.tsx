import { type ReactElement, useState } from 'react';
import { siteCount } from '../../data/dataset';
import { TRAINED_MODELS, MAPPABLE_MODELS } from '../../estimator/catalogue';
import { STATION_LIMITS } from '../../estimator/limits';
import { clamp } from '../../math/summary';
import { PROCESSES } from '../../processes';
import type { Bounds } from '../../processes/prior';
import { type CustomPlan, DEFAULT_PLAN, STATION_MAX_NUGGET } from '../../training/custom-plan';
import { NumberInput, Select } from '../controls';
import { modelOptions } from '../panels/ModelSelect';
import { type Source, useStore } from '../state/store';
import { train, useTraining } from '../state/training';

/** The prior and size of an estimator to train. It starts from the analysis on show, or the last run. */
export function PlanForm({
  source,
  disabled,
}: {
  source: Source;
  disabled: boolean;
}): ReactElement {
  const isGrid = 'grid' in source;
  const [plan, setPlan] = useState((): CustomPlan => {
    const { model, window } = useStore.getState().settings;
    const last = useTraining.getState().plan;
    if (last && (last.stations === undefined) === isGrid) return last;
    const ofStations = !isGrid && {
      stations: clamp(siteCount(source), ...STATION_LIMITS.window),
      maxNugget: STATION_MAX_NUGGET,
    };
    return { ...DEFAULT_PLAN, model, window, fields: source.times.length, ...ofStations };
  });
  const change = (edit: Partial<CustomPlan>): void => setPlan({ ...plan, ...edit });
  const { family, hasDelta } = PROCESSES[plan.model];
  const number = (
    key: 'axisRatio' | 'maxNugget' | 'window' | 'stations' | 'fields' | 'scale' | 'seed',
    label: string,
  ): ReactElement => (
    <NumberInput label={label} initial={plan[key]} onChange={(value) => change({ [key]: value })} />
  );
  const span = (key: 'range' | 'kappa' | 'delta', label: string): ReactElement[] =>
    ['from', 'to'].map((word, end) => (
      <NumberInput
        key={word}
        label={`${label} ${word}`}
        initial={plan[key][end]}
        onChange={(value) => change({ [key]: plan[key].with(end, value) as Bounds })}
      />
    ));
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        void train(plan);
      }}
    >
      <fieldset className="plan" disabled={disabled}>
        <Select
          label="Model to train"
          value={plan.model}
          options={modelOptions(isGrid ? TRAINED_MODELS : MAPPABLE_MODELS)}
          onChange={(model) => change({ model })}
        />
        {span('range', `Range in ${isGrid ? 'cells' : 'spacings'}`)}
        {span('kappa', 'κ')}
        {hasDelta && span('delta', 'δ')}
        {number('axisRatio', 'Axis ratio up to')}
        {family === 'matern' && number('maxNugget', 'Nugget up to')}
        {isGrid ? number('window', 'Window in cells') : number('stations', 'Stations up to')}
        {number('fields', 'Fields')}
        {number('scale', 'Effort')}
        {number('seed', 'Seed')}
        <button className="primary">Train</button>
      </fieldset>
    </form>
  );
}
