import type { ReactElement } from 'react';
import type { Grid } from '../../data/grid';
import { CUSTOM, NUGGET_MODELS, TRAINED_MODELS } from '../../estimator/catalogue';
import { type ModelId, PROCESSES } from '../../processes';
import { Checkbox, Select } from '../controls';
import { changeSettings } from '../state/actions';
import { distanceAcross } from '../state/distances';
import { limitsOf } from '../state/servable';
import { useFields } from '../state/store';
import { DistanceChoice } from './DistanceChoice';
import { LevelChoice } from './LevelChoice';
import { WindowChoice } from './WindowChoice';

export const modelOptions = (models: readonly ModelId[]): [ModelId, string][] =>
  models.map((id) => [id, PROCESSES[id].name]);

export function SettingsPanel({ grid }: { grid: Grid }): ReactElement {
  const { settings, estimator } = useFields('settings', 'estimator');
  const { model, prior, nugget, window, distance } = settings;
  return (
    <section className="panel" aria-label="Settings">
      <div>
        <Select
          label="Model"
          value={model}
          options={modelOptions(TRAINED_MODELS)}
          onChange={(id) => changeSettings({ model: id })}
        />
        <p className="hint">
          {prior === CUSTOM
            ? `With your own estimator, ${estimator?.file.name}.`
            : PROCESSES[model].hint}
        </p>
      </div>
      {prior === 'wide' && NUGGET_MODELS.includes(model) && (
        <Checkbox
          label="Allow for measurement noise (nugget)"
          checked={nugget}
          onChange={(value) => changeSettings({ nugget: value })}
        />
      )}
      {!PROCESSES[model].regional && (
        <WindowChoice
          label="Window"
          window={window}
          limits={limitsOf(settings).window}
          onChange={(side) =>
            changeSettings({
              window: side,
              distance: distance && Math.min(distance, distanceAcross(grid, side - 1)),
            })
          }
        />
      )}
      <DistanceChoice grid={grid} />
      <LevelChoice />
    </section>
  );
}
