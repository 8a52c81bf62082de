/** The model, or leaving it to the data. */
import type { ReactElement } from 'react';
import { CUSTOM } from '../../estimator/catalogue';
import { type ModelId, PROCESSES } from '../../processes';
import { reasonFor } from '../../results/choice';
import { AUTO } from '../../results/settings';
import { Select } from '../controls';
import { applyChange, isCurrent } from '../state/actions';
import { useFields } from '../state/store';

export const modelOptions = (models: readonly ModelId[]): [ModelId, string][] =>
  models.map((id) => [id, PROCESSES[id].name]);

export function ModelSelect({ models }: { models: readonly ModelId[] }): ReactElement {
  const { settings, estimator, analysis } = useFields('settings', 'estimator', 'analysis');
  const { model, auto, prior } = settings;
  const chosen = isCurrent(analysis, settings) ? analysis?.choice : undefined;
  const hint = auto
    ? chosen
      ? reasonFor(chosen)
      : 'Takes the model whose χ best follows the joint extremes in your data.'
    : PROCESSES[model].hint;
  return (
    <div>
      <Select<ModelId | typeof AUTO>
        label="Model"
        value={auto ? AUTO : model}
        options={[
          ...(prior === 'paper' ? [] : [[AUTO, 'Automatic'] as const]),
          ...modelOptions(models),
        ]}
        onChange={(id) => applyChange({ model: id })}
      />
      <p className="hint">
        {prior === CUSTOM ? `With your own estimator, ${estimator?.file.name}.` : hint}
      </p>
    </div>
  );
}
